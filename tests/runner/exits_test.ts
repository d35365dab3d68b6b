// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { includes, lacks, logged, red } from "../support/checks.ts";
import { lifecycleTest, projectTest } from "../support/project.ts";

const SCRIPTS = {
  "deno.js": "Deno.exit(0);",
  "node.js": 'import process from "node:process"; process.exit(0);',
  "late.js": "await new Promise((go) => setTimeout(go, 1)); process.exit();",
  "caught.js": "try { Deno.exit(0); } catch {}",
};
const names = Object.keys(SCRIPTS).map((script) => script.replace(".js", ""));
const importers = (text) =>
  Object.fromEntries(names.map((name) => [`${name}.test.js`, text(`import "./${name}.js";`)]));

projectTest("a script that exits as it is imported fails the file", async (project) => {
  project.write(SCRIPTS).specs(importers((line) => `${line} it("a", () => {});`));
  for (const name of names) {
    red(await project.test([`${name}.test.js`]), "was called while the file was loading", name);
  }
  red(await project.rhum(["--no-isolate"]), "0 passed | 4 failed");
});

projectTest("the command guards a file that never imports Rhum", async (project) => {
  project.write({ ...SCRIPTS, ...importers((line) => `${line} Deno.test("a", () => {});`) });
  red(
    await project.rhum(["--junit-path=r.xml"]),
    ...names.map((name) => `${name}.test.js (uncaught error)`),
  );
  assert.match(await Deno.readTextFile(`${project.dir}/r.xml`), /<testsuites .* errors="[1-9]/);
});

for (const compat of ["vitest", "jest"]) {
  projectTest(`under ${compat}, such a file fails once, and the run ends`, async (project) => {
    project.link({ rhum: { compat, globals: true } })
      .write({ ...SCRIPTS, ...importers((line) => `${line} it("a", () => {});`) });
    const run = await project.rhum(["-A"]);
    red(run, "| 4 failed");
    assert.equal(run.all.split("was called while the file was loading").length - 1, 4, run.all);
  });
}

projectTest("an exit in a load listener fails the file", async (project) => {
  const source = 'addEventListener("load", () => Deno.exit(0)); it("a", () => {});';
  red(await project.runSpec(source), "was called while the file was loading");
});

projectTest("a script that imports Rhum may exit", async (project) => {
  project.plans({ "main.js": "Deno.exit(7);" });
  const run = await project.deno(["run", "main.js"]);
  assert.deepEqual([run.code, run.all], [7, ""]);
});

lifecycleTest("an exit that an assertion expects passes, and no other", async (project) => {
  project.plans({
    "a_test.js": `import { assertRejects, assertThrows, expect } from "rhum";
    import nodeAssert from "node:assert";
    addEventListener("unload", say("unload"));
    const later = async () => { await sleep(1); Deno.exit(4); };
    const swallow = (code) => { try { Deno.exit(code); } catch (error) { return error; } };
    testSuite("S", () => {
      testCase("toThrow", () => { expect(() => Deno.exit(3)).toThrow("exit code: 3"); });
      testCase("node", () => { expect(() => process.exit(3)).toThrow(); });
      testCase("rejects", () => expect(later()).rejects.toBeInstanceOf(Error));
      testCase("subject", () => { expect(swallow(2)).toBeInstanceOf(Error); });
      testCase("assertThrows", () => { assertThrows(() => Deno.exit(3)); });
      testCase("assertRejects", () => assertRejects(later));
      testCase("node:assert", () => { nodeAssert.throws(() => Deno.exit(3)); });
      testCase("uncaught", () => Deno.exit(5));
      testCase("next", say("next"));
      testCase("swallowed", () => { swallow(3); });
      testCase("swallowed first", () => { swallow(3); assertThrows(() => Deno.exit(3)); });
      testCase("set", () => { assertThrows(() => Deno.exit(3)); Deno.exitCode = 6; });
    });
    Rhum.run();`,
  });
  for (const flags of [[], ["--no-isolate"]]) {
    const run = await project.rhum(["--flat", ...flags]);
    assert.deepEqual(
      run.results.filter((line) => !line.endsWith(": ok")),
      ["uncaught", "swallowed", "swallowed first", "set"].map((name) => `S | ${name}: FAILED`),
      run.all,
    );
    includes(run.all, "8 passed", "exit code set to 3", "exit code set to 6");
    lacks(run.all, "exit code set to 5");
    logged(run, "next unload");
  }
});
