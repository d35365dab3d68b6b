// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { includes, lacks } from "../../support/checks.ts";
import { addPackages } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { inTerminal, ran, watch } from "../../support/watching.ts";
import { PACKAGES } from "../coverage/suites.ts";
import { JEST_CONFIG, JEST_SUITE, VITEST_CONFIG, VITEST_SUITE } from "./suites.ts";

/** Gives a function that writes or deletes files, and checks which cases then run and what is printed. */
const saverOf = (p, session) => async (files, cases, ...parts) => {
  for (const [path, text] of Object.entries(files)) {
    if (text === null) rmSync(join(p.dir, path));
    else p.write({ [path]: text });
  }
  const text = await session.next();
  assert.equal(ran(text), cases, text);
  includes(text, ...parts);
  return text;
};

for (const version of ["Vitest 5", "Vitest 1"]) {
  projectTest(`${version}: a save runs the affected files on one toolchain`, async (p) => {
    await addPackages(p.write(VITEST_SUITE), PACKAGES[version]);
    await using session = watch(p, ["--vitest", "-A", "--no-isolate"]);
    const save = saverOf(p, session);
    const all = "actual,deep,glob,mock,stored,virtual,vue";
    await save({}, all, "Test finished");
    lacks(await save({ "src/deep.ts": "export default 2;" }, "deep", "Test failed"), "torn down");
    await save({ "src/deep.ts": "export default 1;" }, "deep", "Test finished");
    await save({ "data/read.txt": "2" }, "virtual", "Test failed");
    await save({ "data/read.txt": "1" }, "virtual", "Test finished");
    await save({ "src/pages/b.js": "" }, "glob", "Test failed");
    await save({ "src/pages/b.js": null }, "glob,virtual", "Test finished");
    await save({ "new.test.js": 'test("added", () => {});' }, "added");

    await save({ "vitest.config.js": "{" }, "", "torn down", "Cannot load the config");
    await save({ "new.test.js": null }, "", "Cannot load the config");
    await save({ "vitest.config.js": VITEST_CONFIG }, all, "Test finished");
    await save({ ".env": "A=1" }, all, "torn down");
    session.child.kill();
    await session.until("torn down");
  });
}

for (const version of ["Jest 30", "Jest 27"]) {
  projectTest(`${version}: a save runs the affected files on one toolchain`, async (p) => {
    await addPackages(p.write(JEST_SUITE), PACKAGES[version]);
    await using session = watch(p, ["--jest", "-A"]);
    const save = saverOf(p, session);
    const all = "actual,deep,mock";
    await save({}, all, "Test finished");
    await save({ "src/deep.js": "module.exports = 2;" }, "deep", "Test failed");
    await save({ "src/deep.js": null }, "deep", "@/deep");
    await save({ "src/deep/index.js": "module.exports = 1;" }, "deep", "Test finished");
    await save({ "tests/new.test.js": 'test("added", () => {});' }, "added");
    await save({ "jest.config.js": "{", "tests/new.test.js": null }, "", "Cannot load the config");
    await save({ "jest.config.js": JEST_CONFIG }, all, "Test finished");
  });
}

projectTest("no run goes on without a global set-up that has failed", async (p) => {
  p.write({
    ...JEST_SUITE,
    "tools/global.js": 'module.exports = () => { throw new Error("down"); };',
  });
  await addPackages(p, PACKAGES["Jest 30"]);
  await using session = watch(p, ["--jest", "-A"]);
  const save = saverOf(p, session);
  await save({}, "", "down", "Test failed");
  await save({ "src/actual.js": "// saved" }, "", "down", "Test failed");
});

projectTest("a missed threshold stands until all the tests run again", async (p) => {
  const options =
    'collectCoverage: true, coverageThreshold: { "./src/actual.js": { lines: 100 } },';
  p.write({
    ...JEST_SUITE,
    "jest.config.js": JEST_CONFIG.replace("roots", `${options} roots`),
    "src/actual.js": "exports.a = () => {\n  return 1;\n};",
  });
  await addPackages(p, PACKAGES["Jest 30"]);
  await using session = watch(p, ["--jest", "-A"]);
  const save = saverOf(p, session);
  await save({}, "actual,deep,mock", "(50%)", "Test failed");
  const partial = await save(
    { "src/deep.js": "module.exports = 1; " },
    "deep",
    "missed a threshold",
  );
  lacks(partial, "was not found", "yet to run");
  includes(readFileSync(join(p.dir, "coverage/lcov.info"), "utf8"), "deep.js");
  await save(
    { "src/actual.js": "exports.a = 1;", "tools/setup.js": "" },
    "actual,deep,mock",
    "finished",
  );
  await session.staysIdle();
});

projectTest(
  "ts-jest checks a file again when only a type that it imports has changed",
  async (p) => {
    p.write({
      "package.json": '{ "scripts": { "test": "jest" }, "jest": { "preset": "ts-jest" } }',
      "tsconfig.json":
        '{ "compilerOptions": { "types": [], "lib": ["es5"], "esModuleInterop": true } }',
      "types.ts": "export type One = number;",
      "a.test.ts": `import type { One } from "./types"; declare const test: Function;
      test("a", () => { const one: One = 1; });`,
    });
    await addPackages(p, "jest@29.7.0 ts-jest@29.1.0 ts-node@10.9.2 typescript@5.0.4");
    await using session = watch(p, ["--jest", "-A"]);
    const save = saverOf(p, session);
    await save({}, "a", "Test finished");
    await save({ "types.ts": "export type One = string;" }, "loads", "TS2322");
  },
);

projectTest(
  "keys work, and a later run sees the inline snapshot that `u` has written",
  async (p) => {
    p.write({
      "package.json": '{ "scripts": { "test": "vitest" } }',
      "vitest.config.mjs": "export default { test: { globals: true } };",
      "a.test.js":
        'test("one", () => {}); test("two", () => expect(2).toMatchInlineSnapshot(`1`));',
      "b.test.js": 'test("three", () => {});',
    });
    await addPackages(p, PACKAGES["Vitest 5"]);
    const presses = ["f", "tone\r", "a", "u", "a"].flatMap((
      keys,
    ) => [["type", keys], ["wait", "q quit"]]);
    const steps = [["wait", "q quit"], ...presses, ["type", "q"]];
    const { screens, code } = await inTerminal(p, steps, ["--vitest", "-A"]);
    const all = "one,three,two";
    assert.deepEqual(screens.map(ran), [all, "two", "one", all, "one,two", all]);
    includes(screens[5], "Test finished");
    assert.equal(code, 0);
  },
  { ignoreOnWindows: "it needs a pseudo-terminal" },
);
