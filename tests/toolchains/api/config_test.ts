// @ts-nocheck: these tests are untyped.
// The options of Vitest that decide a whole run, and so cannot be one project among the fixtures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { green } from "../../support/checks.ts";
import { addPackages } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { runBin, VERSIONS } from "./compare.ts";

const FILES = {
  "package.json": "{}",
  "vitest.config.mjs": `export default { test: {
    globals: true,
    passWithNoTests: true,
    sequence: { shuffle: { tests: true }, seed: 7 },
    chaiConfig: { truncateThreshold: 3 },
    dangerouslyIgnoreUnhandledErrors: !!process.env.IGNORES,
    onUnhandledError: ({ message }) => message !== "harmless",
    onConsoleLog(log) {
      if (log.includes("forbidden")) throw new Error("no logs");
      return !log.includes("hidden");
    },
  } };`,
  "empty.test.js": `describe("has no case", () => {});`,
  "page.test.js": `// @vitest-environment jsdom
    // @vitest-environment-options { "url": "https://own.test/" }
    test("has the file's address", () => expect(location.href).toBe("https://own.test/"));`,
  "run.test.js": `import { appendFileSync } from "node:fs";
    const step = (name) => test(name, () => appendFileSync(process.env.ORDER, name));
    [..."abc"].forEach(step);
    for (const group of ["def", "ghi"]) describe(group, () => [...group].forEach(step));
    test("chai has its config", () => expect(chai.config.truncateThreshold).toBe(3));
    test("logs", async () => {
      console.log("a %s line", "hidden");
      await null;
      console.log(process.env.LOG ?? "a shown line");
    });
    test("leaves errors", async () => {
      Promise.reject(new Error("harmless"));
      setTimeout(() => { throw new Error(process.env.STRAY ?? "harmless"); });
      await new Promise((resolve) => setTimeout(resolve, 20));
    });`,
};

projectTest("the options of a whole run are followed", async (project) => {
  (await addPackages(project, VERSIONS.vitest[1])).write(FILES);
  const rhum = (paths, env) => project.rhum(["--vitest", "-A", ...paths], env);
  const read = (name) => readFileSync(join(project.dir, name), "utf8");

  const ignored = { IGNORES: "1", STRAY: "serious" };
  green(await runBin(project, "vitest run", { ORDER: "real", ...ignored }));
  const run = await rhum([], { ORDER: "own", ...ignored });
  green(run);
  assert.equal(read("own"), read("real"));
  assert.notEqual(read("own"), "abcdefghi");
  assert.match(run.all, /a shown line/);
  assert.doesNotMatch(run.all, /a hidden line/);

  const red = await rhum(["run.test.js"], { ORDER: "again", STRAY: "serious", LOG: "forbidden" });
  assert.equal(red.code, 1);
  assert.match(red.all, /Uncaught error: serious/);
  assert.match(red.all, /onConsoleLog threw: no logs/);
  assert.doesNotMatch(red.all, /Unhandled rejection: harmless/);
}, { ignoreOnWindows: "it needs bash" });
