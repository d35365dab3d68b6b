// @ts-nocheck: tests need no annotations
import { green, lacks, red } from "../../../support/checks.ts";
import { projectTest } from "../../../support/project.ts";

const SETTINGS = { rhum: { dom: "happy-dom" } };
const FILES = {
  "a.css": "a {}",
  "a.module.scss": ".big {}",
  "late.css": "",
  "logo.svg": "<svg/>",
  "data.json": `{ "size": 1 }`,
  "legacy.cjs": `require("./a.css"); const logo = require("./logo.svg"); module.exports = logo;`,
  "a_test.ts": `
    import { expect } from "rhum";
    import "./a.css";
    import inline from "./a.css?inline";
    import classes, { big } from "./a.module.scss";
    import logo from "./logo.svg";
    import raw from "./logo.svg?raw";
    import { size } from "./data.json";
    import data from "./typed.js";
    import legacy from "./legacy.cjs";
    Deno.test("stand-ins", async () => {
      expect([inline, classes.other, big, logo, raw, size, data, legacy])
        .toEqual(["a {}", "other", "big", "/logo.svg", "<svg/>", 1, { size: 1 }, "/logo.svg"]);
      const late = "./late.css?url";
      expect((await import(late)).default).toBe("/late.css");
    });`,
  "typed.js": `export { default } from "./data.json" with { type: "json" };`,
};

projectTest("styles, images and JSON get stand-ins, in any isolate", async (project) => {
  project.link(SETTINGS).write(FILES);
  const run = await project.rhum(["-A"]);
  green(run, "./a_test.ts", "1 passed");
  lacks(run.all, "error");
  green(await project.rhum(["-A", "--no-check", "--no-isolate"]), "1 passed");
});

projectTest("a stylesheet that does not exist is an error", async (project) => {
  project.link(SETTINGS).write({ "a.css": "", "a_test.js": `import "./a.css"; import "./b.css";` });
  red(await project.rhum(["-A", "--no-check"]), "Module not found", "b.css");
  red(await project.rhum(["-A", "--no-check", "--no-isolate"]), "b.css");
});

projectTest(
  "a missing module that is mocked elsewhere fails only its importer",
  async (project) => {
    project.link(SETTINGS).write({
      "a_test.js": `import { a } from "./virtual.js"; Deno.test("a", () => a);`,
      "b_test.js":
        `Deno.test("b", () => {}); export const later = (vi) => vi.mock("./virtual.js");`,
    });
    red(await project.rhum(["-A", "--no-check"]), "virtual.js", "1 passed | 1 failed");
  },
);

projectTest("a module that a test writes and then imports is not taken for missing", async (p) => {
  p.link({ rhum: { compat: "vitest" } }).write({
    "a.css": "",
    "a.test.js": `import "./a.css"; import { expect, it } from "vitest";
      it("a", async () => {
        Deno.writeTextFileSync("made.js", "export default 7;");
        expect((await import("./made.js")).default).toBe(7);
      });`,
  });
  green(await p.rhum(["-A", "--no-check"]), "1 passed");
});
