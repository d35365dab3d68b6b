// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { registerHooks } from "node:module";
import { fileURLToPath } from "node:url";
import { green, includes, lacks, red } from "../../../support/checks.ts";
import { projectTest, ROOT } from "../../../support/project.ts";

const FAST = ["--no-check", "--no-isolate", "--flat"];

/** Has packages come from the project's own node_modules, with copies of Rhum and its dependency. */
async function withOwnPackages(project) {
  let url;
  const hooks = registerHooks({
    resolve(specifier, context, next) {
      const resolved = next(specifier, context);
      url ??= resolved.url;
      return resolved;
    },
  });
  await import("@std/fmt/colors").finally(() => hooks.deregister());
  for (const part of ["package.json", "assert", "fmt", "internal", "jsonc"]) {
    const target = `${project.dir}/node_modules/deno-std/${part}`;
    cpSync(fileURLToPath(new URL(`../${part}`, url)), target, { recursive: true });
  }
  for (const part of ["mod.ts", "src"]) {
    cpSync(`${ROOT}/${part}`, `${project.dir}/rhum/${part}`, { recursive: true });
  }
  return project.link({ nodeModulesDir: "manual", exclude: ["rhum"] }, `${project.dir}/rhum`);
}

/** Runs the project both ways, and holds the shared run to what Deno printed. */
async function asInDeno(project, ...flags) {
  const [theirs, ours] = await Promise.all([
    project.test(flags),
    project.rhum([...FAST, ...flags]),
  ]);
  const outcome = ({ code, log, results }) => ({ code, log, results });
  assert.deepEqual(outcome(ours), outcome(theirs), ours.all);
  includes(ours.stdout, "files in one isolate");
  lacks(ours.stderr, "--no-isolate:");
  return ours;
}

projectTest("a package's hook serves each file that reaches it, and no other", async (project) => {
  const spec = (name, source) => `import "./globals.js"; ${source}; it("${name}", say("${name}"));`;
  project.write({
    "package.json": "{}",
    "globals.js": 'import { afterEach } from "rhum/bdd"; globalThis.afterEach = afterEach;',
    "node_modules/library/package.json": '{ "name": "library", "version": "1.0.0" }',
    "node_modules/library/pure.js": 'exports.lazy = () => require("./index.js");',
    "node_modules/library/again.js": 'require("./index.js");',
    "node_modules/library/third.js": 'require("./index.js"); require.resolve("./never.js");',
    "node_modules/library/index.js":
      'require("./pure.js"); afterEach(() => console.log("@clean")); require("./modern.mjs");',
    "node_modules/library/modern.mjs": 'afterEach(() => console.log("@modern"));',
    "node_modules/library/never.js": 'afterEach(() => console.log("@never"));',
    "node_modules/library/wrapper.mjs": 'import "./again.js";',
    "lazy.js": 'export const load = () => import("library/never.js");',
  }).specs({
    "a_test.js": spec("a", 'import "library/wrapper.mjs"'),
    "b_test.js": spec("b", 'import { lazy } from "library/pure.js"; lazy()'),
    "c_test.js": spec("c", 'import "library/pure.js"'),
    "d_test.js": spec("d", 'import { load } from "./lazy.js"; await load()'),
    "e_test.js": spec("e", 'import "./lazy.js"; import "library/third.js"'),
    "f_test.js": spec("f", 'import "npm:library"; import "./lazy.js"'),
  });
  const { log } = await asInDeno(await withOwnPackages(project));
  assert.equal(
    log.join(" "),
    "a clean modern b clean modern c d never e clean modern f clean modern",
  );
});

projectTest(
  "a package that depends on Rhum is watched, and one that hides it is refused",
  async (project) => {
    const source = 'import "checks"; it("c", () => {});';
    const manifest = { name: "checks", type: "module", peerDependencies: { rhum: "*" } };
    project.write({
      "package.json": "{}",
      "node_modules/checks/package.json": JSON.stringify(manifest),
      "node_modules/checks/index.js": 'Deno.test("packaged", () => {});',
    }).specs({ "a_test.js": source, "b_test.js": source });
    green(await asInDeno(await withOwnPackages(project)), "4 passed");
    project.write({ "node_modules/checks/package.json": '{ "type": "module" }' });
    red(await project.rhum(FAST), "checks/index.js declares", 'own isolate" to ./a_test.js');
  },
);

projectTest("a declaration that no module can be found for is refused", async (project) => {
  const source = 'import "./timer.js"; await sleep(20); it("c", () => {});';
  project.write({
    "timer.js": `import { afterEach } from "rhum/bdd";
      setTimeout(function later() { afterEach(() => {}); });`,
  }).specs({ "a_test.js": source, "b_test.js": source });
  red(await project.rhum(FAST), "cannot tell which files need what", "timer.js declares");
});

projectTest("matchers follow their file through a shuffle and a late import", async (project) => {
  const spec = (name) =>
    `import { expect } from "rhum";
    expect.extend({ toBeValid: (x) => ({ pass: x === "${name}" }) });
    afterAll(() => expect("${name}").toBeValid());
    for (const i of [1, 2, 3]) it("${name}" + i, () => expect("${name}").toBeValid());
    Deno.test("${name} late", async () => { await import("./late.js"); expect(1).toBeLate(); });`;
  project.write({
    "late.js":
      'import { expect } from "rhum"; expect.extend({ toBeLate: () => ({ pass: true }) });',
    "c_test.js": `import { expect } from "rhum";
      Deno.test("c", () => expect(expect.toBeValid ?? expect(1).toBeLate).toBeUndefined());`,
  }).specs({ "a_test.js": spec("a"), "b_test.js": spec("b") });
  green(await project.rhum([...FAST, "--shuffle=3"]), "3 files in one isolate", "9 passed");
});

projectTest("a group that a filter leaves open is closed before the next file", async (project) => {
  project.specs({
    "a_test.js": `beforeAll(() => { globalThis.isOpen = true; });
      afterAll(() => { globalThis.isOpen = false; }); it("run a", () => {}); it("b", () => {});`,
    "b_test.js": 'Deno.test("run c", () => log(globalThis.isOpen === true));',
  });
  assert.deepEqual((await asInDeno(project, "--filter=run")).log, ["false"]);
});

projectTest(
  "a file that imports a test file gets its tests, at their own lines",
  async (project) => {
    project.specs({
      "a_test.js": '\nit("a", fail("a"));\nDeno.test.each([1])("row %i", fail("row"));',
      "b_test.js": 'import "./a_test.js"; import "./d_test.js";',
      "d_test.js": 'Deno.test.ignore.each([1])("ignored %i", () => {});',
    });
    const { stdout } = await asInDeno(project);
    const places = stdout.split(" FAILURES ")[1].match(/=> .*:\d+(?=:)/g);
    assert.deepEqual(places.sort(), [2, 2, 3, 3].map((line) => `=> ./a_test.js:${line}`));
  },
);

projectTest("one file's filtered cases do not excuse another's expectations", async (project) => {
  project.specs({
    "a_test.js": `import { Mock } from "rhum"; describe("a", () => {
      Mock(class { save() {} }).create().expects("save").toBeCalled(1); it("run", () => {}); });`,
    "b_test.js": 'it("run", () => {}); it("other", () => {});',
  });
  red(await project.test(["--filter=run"]), "save");
  red(await project.rhum([...FAST, "--filter=run"]), "2 files in one isolate", "save");
});

projectTest("an exit in a plain test fails that test alone", async (project) => {
  project.specs({
    "a_test.js": `import process from "node:process"; const exit = Deno.exit;
      Deno.test("exit", () => Deno.exit(0)); Deno.test("kept", () => exit(2));
      Deno.test("reset", () => { Deno.exitCode = 0; });
      Deno.test("node", () => process.exit(0));
      Deno.test("caught", () => { try { Deno.exit(3); } catch {} });`,
    "b_test.js": `let isUp = true; addEventListener("unload", () => isUp = false);
      Deno.test("later", () => log(isUp));`,
  });
  red(await asInDeno(project), "attempted to exit with exit code: 2", "2 passed | 4 failed");
});

projectTest("a file that takes its isolate down is named, and the others run", async (project) => {
  const rows = ["await new Promise(() => {});", "Promise.reject(1); await sleep(50);"];
  for (const source of rows) {
    project.specs({ "a_test.js": source, "b_test.js": 'it("sound", () => {});' });
    red(await project.rhum(FAST), "Running again", "./a_test.js (uncaught error)", "sound ... ok");
  }
});

projectTest("what does not bear on sharing does not stop it", async (project) => {
  const source = 'import { it } from "@std/testing/bdd"; it("c", () => {});';
  const { imports } = JSON.parse(Deno.readTextFileSync(`${project.link().dir}/deno.json`));
  imports["@std/testing"] = "npm:@jsr/std__testing@1";
  imports["@std/testing/bdd"] = imports["rhum/bdd"];
  project.link({ imports }).write({
    "tsconfig.json": '{ "extends": "./base.json", "include": ["*.ts"] }',
    "base.json": '{ "files": [] }',
    "a_test.ts": source,
    "b_test.ts": source,
  });
  const run = await project.rhum([...FAST, "--unsafe-proto"], { DENO_LOG: "info" });
  green(run, "2 tests from 2 files in one isolate");
});

projectTest("Deno's filter finds the cases that are registered on load", async (project) => {
  const source = 'describe("d", () => { it("wanted", fail("wanted")); it("other", () => {}); });';
  project.specs({ "a_test.js": source });
  const runs = await Promise.all([
    project.test(["--filter=wanted"]),
    project.rhum(["--no-check", "--filter=wanted"]),
    project.rhum([...FAST, "--filter=wanted"]),
  ]);
  for (const run of runs) red(run, "wanted broke", "0 passed | 1 failed | 1 filtered out");
});

projectTest("a helper's plan runs for each file, with that file's matchers", async (project) => {
  const spec = (pass) =>
    `import { expect } from "rhum"; import "./plan";
    expect.extend({ toBeValid: () => ({ pass: ${pass} }) });`;
  const plan = 'Rhum.testSuite("S", () => Rhum.testCase("c", () => expect(1).toBeValid()));';
  const head = 'import { expect, Rhum } from "rhum";';
  project.link({ unstable: ["sloppy-imports"] })
    .write({ "a_test.ts": spec(true), "b_test.ts": spec(false) })
    .write({ "plan.ts": `${head} ${plan} Rhum.run();` });
  red(await project.rhum(FAST), "2 files in one isolate", "1 passed | 1 failed");
  project.write({
    "plan.ts": `${head} if (true) { ${plan} }`,
    "a_test.ts": `${spec(true)} import { Rhum } from "rhum"; Rhum.run();`,
    "b_test.ts": `${spec(false)} import { Rhum } from "rhum"; Rhum.run();`,
    "c_test.ts": spec(true),
  });
  red(await project.rhum(FAST), "3 files in one isolate", "1 passed | 2 failed", "never called");
});

projectTest("after a restart, the exit code is that of the summary", async (project) => {
  const source = `if (globalThis.isTaken) await new Promise(() => {});
    globalThis.isTaken = true; it("sound", () => {});`;
  project.specs({ "a_test.js": source, "b_test.js": source });
  green(await project.rhum(FAST), "Running again", "ok | 2 passed");
});
