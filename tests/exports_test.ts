// @ts-nocheck: these tests are untyped.
// Every export is kept for good, so each one is added here on purpose.

import assert from "node:assert/strict";
import config from "../deno.json" with { type: "json" };
import { projectTest, ROOT } from "./support/project.ts";

const VALUES = {
  ".": `Rhum RhumRunner expect fixture tempDir currentCase inject
    AssertionError assert assertAlmostEquals assertArrayIncludes assertEquals assertExists assertFalse
    assertGreater assertGreaterOrEqual assertInstanceOf assertIsError assertLess assertLessOrEqual
    assertMatch assertNotEquals assertNotInstanceOf assertNotMatch assertNotStrictEquals
    assertObjectMatch assertRejects assertStrictEquals assertStringIncludes assertThrows equal fail
    unimplemented unreachable
    fn spyOn replace deepMock mockObject mocked isMock clearAllMocks resetAllMocks restoreAllMocks
    Mock Fake Dummy Stub Spy MockBuilder MockError VerificationError`,
  "./bdd": "describe it test beforeAll before afterAll after beforeEach afterEach",
  "./fakes": "fakeTime fakeFetch fakeCommand fakeEnv importWith mockModule hoisted resetModules",
  "./vitest": `BenchmarkRunner EvaluatedModules Snapshots TestRunner getRunningMode isFirstRun
    isWatchMode runOnce describe suite it test beforeAll afterAll beforeEach afterEach onTestFailed
    onTestFinished expect vi vitest chai assert should expectTypeOf assertType
    bench aroundAll aroundEach inject createExpect recordArtifact`,
  "./jest": `describe fdescribe xdescribe it test fit xit xtest beforeAll afterAll beforeEach
    afterEach expect jest`,
  "./browser": "user page",
  "./bench": "bench runBenchmarks clearBenchmarks",
};
const TYPES = {
  ".": `TestOptions CustomMatchers MatcherContext MockFunction DeepMock MockedObject
    Constructor Mocked Stubbed FakeBuilder Fixture FixtureOptions HookOptions CurrentCase CaseResult
    GlobalSetupContext ProvidedContext`,
  "./bdd": "DescribeDefinition ItDefinition DescribeArgs ItArgs TestSuite",
  "./fakes": "FakeTime FakeFetch FakeCommand",
  "./vitest": `Mock MockContext MockInstance MockResult Mocked MockedClass MockedFunction
    MockedObject TestContext TestOptions Assertion ExpectStatic CustomMatchers`,
  "./jest": "",
  "./browser": "",
  "./bench": "BenchmarkDefinition BenchmarkResult BenchmarkTimer",
  "./preload": "",
  "./cli": "",
};
const words = (text) => text.split(/\s+/).filter(Boolean).sort();

Deno.test("the entry points export just these values", async () => {
  const modules = {
    ".": await import("rhum"),
    "./bdd": await import("rhum/bdd"),
    "./fakes": await import("rhum/fakes"),
    "./browser": await import("rhum/browser"),
    "./bench": await import("rhum/bench"),
  };
  for (const [name, module] of Object.entries(modules)) {
    assert.deepEqual(Object.keys(module).sort(), words(VALUES[name]));
  }
});

projectTest("those that need the command export just these values", async (project) => {
  for (const compat of ["vitest", "jest"]) {
    const run = await project.link({ rhum: { compat } }).write({
      "a.test.js": `import * as all from "rhum/${compat}";
        all.it("lists", () => console.log("@" + Object.keys(all).join(" ")));`,
    }).rhum(["-A", "--no-check"]);
    assert.deepEqual(words(run.log.join(" ")), words(VALUES[`./${compat}`]), run.all);
  }
});

const ignore = Deno.permissions.querySync({ name: "read" }).state !== "granted";

Deno.test("the entry points export just these types", { ignore }, async () => {
  assert.deepEqual(Object.keys(config.exports), Object.keys(TYPES));
  for (const [name, path] of Object.entries(config.exports)) {
    const source = await Deno.readTextFile(`${ROOT}/${path}`);
    const declared = [...source.matchAll(/^export (?:interface|type) (\w+)/gm)].map((match) =>
      match[1]
    );
    const listed = [...source.matchAll(/^export (type )?\{([^}]*)\}/gm)].flatMap((
      [, isType, list],
    ) => isType ? list.match(/\w+/g) : list.match(/(?<=\btype )\w+/g) ?? []);
    assert.deepEqual([...declared, ...listed].sort(), words(TYPES[name]));
  }
});
