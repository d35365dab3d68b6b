import assert from "node:assert/strict";
import { browserTest } from "../support/browsers.ts";
import { green, logged } from "../support/checks.ts";

const FILE = "a_test.browser.ts";
const FILES = {
  [FILE]: `import { beforeAll, describe, it } from "rhum/bdd";
import { declare, say } from "./helper.ts";
Deno.test.afterAll(say("end"));
describe("group", { tags: ["db"] }, () => {
  beforeAll(say("open"));
  it("one", () => {
    say("one")();
  });
  it.each([
    "x",
    "y",
  ])("row %s", (row: string) => say(row)());
  declare("helped");
});
Deno.test("plain", say("plain"));
`,
  "helper.ts": `import { it } from "rhum/bdd";
export const say = (text: string) => () => console.log("@" + text);
export const declare = (name: string) => it(name, { tags: ["slow"] }, say(name));
`,
};

browserTest(
  "--list prints what it does in Deno, and runs no case or hook",
  async (project, run) => {
    project.link().write(FILES);
    const [inPage, inDeno] = [await run("--list"), await project.rhum(["--list", FILE])];
    green(inPage, `${FILE}:6  group`, `${FILE}:13  group`, `${FILE}:15  plain`);
    assert.equal(inPage.stdout, inDeno.stdout);
    logged(inPage, "");
  },
);

browserTest("--tags chooses a page's cases", async (project, run) => {
  project.link().write(FILES);
  const result = await run("--tags=db and not slow");
  green(result, "3 passed");
  logged(result, "open one x y end");
});

browserTest("PATH:LINE chooses a page's cases", async (project, run) => {
  project.link().write(FILES);
  logged(await run(`${FILE}:10`, `${FILE}:13`, `${FILE}:15`), "plain open x y helped end");
});
