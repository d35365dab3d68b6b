import assert from "node:assert/strict";
import * as fc from "fast-check";
import { green, includes, lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const TOOLS = `const open = () => Deno.openSync("a_test.ts");
  const listen = () => Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const fixture = () => { let file; beforeAll(() => file = open()); afterAll(() => file.close()); };`;
const failed = (results: string[]) =>
  results.filter((line) => line.endsWith(": FAILED")).map((line) => line.slice(0, -8));

/** Each starts something, and gives the way to end it. */
const ACTIVITIES = {
  file: `{ const file = open(); return () => file.close(); }`,
  timer: `{ const id = setTimeout(() => {}, 1e6); return () => clearTimeout(id); }`,
  interval: `{ const id = setInterval(() => {}, 1e6); return () => clearInterval(id); }`,
  operation: `{ const one = listen(); one.accept().catch(() => {}); return () => one.close(); }`,
};

projectTest("a group leaks just when one Deno.test of the same steps does", async (project) => {
  // Steps 0 and 4 are the hooks, and 1 to 3 the cases. What ends at 5 is leaked.
  const activity = fc.record({
    kind: fc.constantFrom(...Object.keys(ACTIVITIES)),
    from: fc.nat(4),
    span: fc.nat(3),
  });
  const scenario = fc.record({
    options: fc.record({ sanitizeOps: fc.boolean(), sanitizeResources: fc.boolean() }),
    activities: fc.array(activity, { minLength: 1, maxLength: 2 }),
  });
  const scenarios = await fc.sample(scenario, { seed: 7, numRuns: 80 });
  const source = scenarios.map(({ options, activities }, i) => {
    const steps = [0, 1, 2, 3, 4].map((step) =>
      "() => {" + activities.map(({ kind, from, span }, n) =>
        (step === from ? `ends[${n}] = (() => ${Reflect.get(ACTIVITIES, kind)})();` : "") +
        (step === from + span ? `ends[${n}](); delete ends[${n}];` : "")
      ).join("") + "}"
    );
    return `twins(${i}, ${JSON.stringify(options)}, [${steps}]);`;
  });
  const run = await project.runPlan(
    `${TOOLS} const ends = [];
    const tidy = () => Deno.test("tidy", () => (ends.splice(0).forEach((end) => end()), sleep(1)));
    function twins(i, options, [first, ...steps]) {
      Deno.test("deno " + i, options, () => [first, ...steps].forEach((step) => step())); tidy();
      testSuite("rhum " + i, options, () => {
        beforeAll(first); afterAll(steps[3]);
        for (const n of [0, 1, 2]) testCase("case " + n, steps[n]);
      });
      Rhum.run(); tidy();
    } ${source.join("\n")}`,
    "-A",
  );
  const [deno, rhum] = ["deno", "rhum"].map((name) =>
    failed(run.results).flatMap((test) => test.match(`^${name} (\\d+)`)?.[1] ?? [])
  );
  assert.deepEqual(rhum, deno, run.all);
  assert.ok(deno.length > 10 && deno.length < 70, String(deno));
  includes(run.all, "A timer or interval was started", "An async operation or a worker");
});

projectTest(
  "a flag reaches cases under a fixture, and names the one that leaked",
  async (project) => {
    project.specs({
      "a_test.ts": `${TOOLS}
    describe("leaky", () => { fixture(); it("culprit", () => void open()); it("last", () => {}); });
    describe("excused", () => {
      fixture();
      it("opts out", { sanitizeResources: false }, () => { open(); setInterval(() => {}, 1e6); });
      describe("inner", { sanitizeResources: false }, () => { beforeAll(open); it("a", open); });
      let tries = 0;
      it("retried", { retry: 1 }, () => { if (tries++ === 0) throw open(); });
      it("last", () => {});
    });
    describe("lazy", () => {
      let pool; afterAll(() => pool.close());
      describe("inner", () => { fixture(); it("opens", () => { pool = open(); }); });
    });
    describe("asked", () => {
      fixture();
      it("clean", { sanitizeResources: true }, () => {});
      it("leaks", { sanitizeResources: true }, () => void open());
      it("last", { sanitizeResources: true }, () => {});
    });
    let log2 = open();
    describe("replaces", () => { fixture(); it("a", () => { log2.close(); log2 = open(); }); });
    describe("server", () => {
      let server;
      beforeAll(() => server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("a")));
      afterAll(() => server.shutdown());
      it("fetches", async () => { await (await fetch("http://127.0.0.1:" + server.addr.port)).text(); });
    });`,
    });
    const run = await project.test(["-A", "--sanitize-resources"]);
    assert.deepEqual(failed(run.results), ["leaky › last", "asked › leaks"], run.all);
    includes(run.all, 'the group "leaky"', '"fsFile" resource was opened during "leaky › culprit"');
    lacks(run.all, "did not fully reach");
    const filtered = await project.test(["-A", "--sanitize-resources", "--filter=culprit"]);
    red(filtered, "culprit ... ok", 'opened during "leaky › culprit"');
  },
);

projectTest("Deno.test.sanitizer() counts, and a plain test's leak does not", async (project) => {
  const run = await project.runPlan(
    `${TOOLS} Deno.test.sanitizer({ resources: true }); Deno.test.sanitizer({ ops: true });
    testSuite("left open", () => { fixture(); testCase("x", () => {}); testCase("y", () => {}); });
    Rhum.run();
    Deno.test("plain x", { sanitizeResources: false }, () => void open());
    testSuite("leaky", () => { fixture(); testCase("x", () => void open()); });
    testSuite("pending", { sanitizeResources: false }, () => {
      fixture(); testCase("x", () => void listen().accept());
    });
    Rhum.run();`,
    "-A",
    "--filter=x",
  );
  red(run, "2 passed | 2 failed", 'the group "leaky"', 'the group "pending"');
  lacks(run.all, 'the group "left open"');
});

projectTest("a worker that was terminated is no leak", async (project) => {
  const source = `${TOOLS} describe("A", () => { fixture(); it("a", async () => {
    const worker = new Worker("data:text/javascript,postMessage(1)", { type: "module" });
    await new Promise((resolve) => worker.onmessage = resolve);
    worker.terminate();
  }); });`;
  green(await project.runSpec(source, "-A", "--sanitize-ops", "--repeats=3"));
});

projectTest("the run says how many cases the check of operations missed", async (project) => {
  project.specs({
    "a_test.ts": `${TOOLS} listen().accept();
    describe("A", () => { fixture(); it("a", () => {}); it("b", () => {}); });
    describe("B", () => {
      fixture();
      it("by Deno", { sanitizeOps: true }, () => {}); it("off", { sanitizeOps: false }, () => {});
    });
    it("no fixture", () => {});`,
  });
  green(await project.rhum(["--no-check", "-A", "--sanitize-ops"]), "did not fully reach 2 cases");
});
