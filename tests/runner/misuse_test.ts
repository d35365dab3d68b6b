import { green, red } from "../support/checks.ts";
import { refusesEach } from "../support/misuses.ts";
import { projectTest } from "../support/project.ts";

const noop = "() => {}";
const inSuite = (code: string) => `testSuite("S", () => {\n${code} }); Rhum.run();`;

/** Each has its fault on line 2. */
const MISUSES = [
  [`\ntestCase("a", ${noop});`, "Wrap it in testSuite()"],
  [`testPlan("P", () => {\ntestCase("a", ${noop}); });`, "Wrap it in testSuite()"],
  [`\nbeforeEach(${noop});`, "Move it into a testPlan() or testSuite()"],
  [inSuite(`testPlan("P", ${noop});`), "Move it to the top level"],
  [inSuite(`testCase("a");`), "Pass a function"],
  [inSuite(`testCase("a", { timeout: 5 });`), "Pass a function"],
  [inSuite(`afterEach();`), "Pass a function"],
  [inSuite(`Rhum.testEach([1], "a");`), "Pass a function"],
  [inSuite(`Rhum.testEach([], "a", ${noop});`), "at least one row"],
  [inSuite(`Rhum.testEach("a", [1], ${noop});`), "Pass (rows, name, fn)"],
  [inSuite(`testCase("a", function* () {});`), "Use an async function"],
  [inSuite(`testCase("a", (done) => { setTimeout(done, 50); });`), 'named "done"'],
  [inSuite(`testCase("a", async done => {});`), 'named "done"'],
  [inSuite(`testCase("a", function name(t, /* ) */ done) {});`), 'named "done"'],
  [inSuite(`testCase("a", { run({ a, b } = f(")"), done = g) {} }.run);`), 'named "done"'],
  [inSuite(`Rhum.only("a", (done: () => void) => {});`), 'named "done"'],
  [inSuite(`beforeAll(function (done) {});`), 'named "done"'],
  [inSuite(`Rhum.testEach([1], "a", (row, done) => {});`), 'named "done"'],
  [inSuite(`testCase("a", ${noop}, 500);`), "Pass (name, options, fn)"],
  [inSuite(`beforeAll(${noop}, 500);`), "500 follows its function"],
  [inSuite(`afterEach(${noop}, ${noop});`), "in a call of its own"],
  [inSuite(`Rhum.testEach([1], "a", ${noop}, { retry: 1 });`), "Pass (rows, name, options, fn)"],
  [inSuite(`testCase(${noop});`), "Pass a name first"],
  [inSuite(`testCase("a", 5, ${noop});`), "Pass an object"],
  [inSuite(`testCase("a", { permissions: true }, ${noop});`), '"none" or an object'],
  [inSuite(`testCase("a", { timout: 5 }, ${noop});`), '"timout" is not an option. Use skip'],
  [inSuite(`testCase("a", { timeout: -1 }, ${noop});`), "Make it a whole number"],
  [inSuite(`testCase("a", { skip: ${noop} }, ${noop});`), "Make it true or false"],
  [inSuite(`Rhum.defer(${noop});`), "Call it from one"],
  [`\nconst nest = () => testSuite("S", nest); nest();`, "more than 100 deep"],
];

/** These are found only once the file has moved on, which a shared isolate does in its own way. */
const LATE_MISUSES = [
  [`testSuite("S", () => {\ntestCase("a", ${noop}); });`, "Add Rhum.run() at the end"],
  [`Rhum.run();\ntestSuite("S", () => testCase("a", ${noop}));`, "Add Rhum.run() at the end"],
  [`const r = new RhumRunner();\nr.testSuite("S", () => r.todo("a")); Rhum.run();`, "never called"],
  [
    `testSuite("S", async () => { await sleep(50);\ntestCase("a", ${noop}); }); Rhum.run();`,
    "Declare before the first await",
  ],
  [
    `await testPlan("P", async () => { await null;\ntestSuite("S", ${noop}); }); Rhum.run();`,
    "Declare before the first await",
  ],
  [
    `const helper = async () => { await null;\nafterAll(${noop}); };
    testSuite("S", async () => { await helper(); }); Rhum.run();`,
    "Declare before the first await",
  ],
  [inSuite(`testCase("a", () => testCase("b", ${noop}));`), "or use t.step()"],
  [inSuite(`testCase("a", async () => { await null; testSuite("b", ${noop}); });`), "t.step()"],
  [inSuite(`testCase("a", () => Rhum.run());`), "Call run() at the end of the file"],
  [`Deno.test("plain", () => {\ntestSuite("S", () => testCase("a", ${noop})); });`, "never called"],
  [inSuite(`testCase("a", () => Rhum.defer(${noop}, ${noop}));`), "in a call of its own"],
];

projectTest("each misuse fails its file with the user's line and the mend", async (project) => {
  const write = (files: Record<string, string>) => project.plans(files);
  await refusesEach(write, MISUSES, LATE_MISUSES);
});

projectTest("a filter cannot hide a forgotten run()", async (project) => {
  red(await project.runPlan(LATE_MISUSES[0][0], "--filter=other"), "Add Rhum.run()");
});

projectTest(
  "the word done is misuse only as a callback that would be waited for",
  async (project) => {
    const run = await project.runPlan(inSuite(`
    testCase("a", ({ name, done }) => {});
    testCase("b", (t) => new Promise((done) => done()));
    testCase("c", t => [1].map(done => done));
    testCase("d", function done(isDone /*, done */) {});
    Rhum.testEach([true], "e", (done) => {});
    Rhum.skip("f", (done) => {});
    testSuite("g", { skip: true }, () => { afterAll((done) => {}); testCase("h", (done) => {}); });`));
    green(run, "5 passed", "S › g › h ... ignored");
  },
);

projectTest("a hook may be declared by forEach, which passes more arguments", async (project) => {
  const source = inSuite(`[say("1"), say("2")].forEach(beforeEach); testCase("a", say("3"));`);
  green(await project.runPlan(source), "@1\n@2\n@3");
});
