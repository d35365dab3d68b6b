import assert from "node:assert/strict";
import { green, includes, lacks, logged, red } from "../support/checks.ts";
import { lifecycleTest, projectTest } from "../support/project.ts";

const PLAN = `
testPlan("P", () => {
  hooks("P");
  beforeEach(say("P.beforeEach"));
  testSuite("A", () => {
    testCase("first", say("first"));
    testSuite("N", () => {
      hooks("N");
      beforeEach(say("N.in"));
      afterEach(say("N.out"));
      testCase("middle", async () => { await sleep(1); log("middle"); });
    });
    hooks("A");
    beforeEach(say("A.in1"));
    beforeEach(async () => { await sleep(1); log("A.in2"); });
    afterEach(say("A.out1"));
    afterEach(say("A.out2"));
  });
  testSuite("empty", () => hooks("empty"));
  testSuite("B", () => {
    hooks("B");
    testCase("last", say("last"));
    Rhum.skip("skipped", say("skipped"));
  });
  afterEach(say("P.afterEach"));
});
Rhum.run();`;

const FIRST = "A.in1 A.in2 first A.out1 A.out2";
const MIDDLE = "N.beforeAll A.in1 A.in2 N.in middle N.out A.out1 A.out2 N.afterAll";
const suite = (name: string, inside: string) =>
  `P.beforeEach ${name}.beforeAll ${inside} ${name}.afterAll P.afterEach`;
const plan = (inside: string) => `P.beforeAll ${inside} P.afterAll`;

projectTest("hooks run once each, in the order declared, around their groups", async (project) => {
  const run = await project.runPlan(PLAN);
  green(run);
  logged(run, plan(`${suite("A", `${FIRST} ${MIDDLE}`)} ${suite("B", "last")}`));
  assert.deepEqual(run.results, [
    "P › A › first: ok",
    "P › A › N › middle: ok",
    "P › B › last: ok",
    "P › B › skipped: ignored",
  ]);
  lacks(run.all, "post-test output");
});

projectTest("--filter opens and closes just the groups of the chosen cases", async (project) => {
  project.plans({ "a_test.ts": PLAN });
  const expected = {
    "first": plan(suite("A", FIRST)),
    "middle": plan(suite("A", MIDDLE)),
    "last": plan(suite("B", "last")),
    "/first|last/": plan(`${suite("A", FIRST)} ${suite("B", "last")}`),
    "nothing": "",
  };
  for (const [filter, words] of Object.entries(expected)) {
    const run = await project.test(["--filter", filter]);
    green(run);
    logged(run, words);
  }
});

lifecycleTest("--shuffle keeps every opening paired and nested", async (project) => {
  project.plans({ "a_test.ts": PLAN });
  const homes: Record<string, string> = { first: "P A", middle: "P A N", last: "P B" };
  const orders = new Set();
  for (const seed of [1, 2, 3, 4]) {
    const run = await project.test([`--shuffle=${seed}`]);
    green(run, "3 passed");
    const open = [];
    for (const word of run.log) {
      const [name, hook] = word.split(".");
      if (hook === "beforeAll") open.push(name);
      if (hook === "afterAll") assert.equal(open.pop(), name);
      if (word in homes) assert.equal(open.join(" "), homes[word]);
    }
    assert.deepEqual(open, []);
    orders.add(run.results.join());
  }
  assert.ok(orders.size > 1);
});

lifecycleTest("--fail-fast still closes what is open", async (project) => {
  const run = await project.runPlan(
    `testPlan("P", () => { hooks("P"); testSuite("A", () => {
      hooks("A"); testCase("a", fail("a")); testCase("b", say("b"));
    }); }); Rhum.run();`,
    "--fail-fast",
  );
  red(run, "a broke");
  logged(run, "P.beforeAll A.beforeAll a A.afterAll P.afterAll");
});

lifecycleTest("--retry and --repeats run a case again inside its hooks", async (project) => {
  project.plans({
    "a_test.ts": `let tries = 0;
    testSuite("A", () => {
      hooks("A"); beforeEach(say("in")); afterEach(say("out"));
      testCase("a", () => { log("a"); if (Deno.args[0] && tries++ === 0) throw 1; });
      testCase("b", () => { log("b"); if (Deno.args[0] && tries++ === 2) throw 1; });
    }); Rhum.run();`,
  });
  for (const flags of [["--retry=1", "--", "flaky"], ["--repeats=1"]]) {
    const run = await project.test(flags);
    green(run);
    logged(
      run,
      "A.beforeAll in a out in a out in b out A.afterAll A.beforeAll in b out A.afterAll",
    );
  }
});

lifecycleTest("a retry of the last case does not hide a closing that failed", async (project) => {
  const run = await project.runPlan(
    `testSuite("A", () => {
      let left;
      beforeAll(() => left = []);
      afterAll(() => { if (left.length) throw new Error("rows left behind"); });
      testCase("a", () => left.push(1));
      testCase("b", () => {});
    }); Rhum.run();`,
    "--retry=1",
  );
  red(run, "rows left behind");
});

projectTest(
  "only is handed to Deno, closes with its last case, and loses to skip",
  async (project) => {
    const run = await project.runPlan(`
    testPlan("P", () => {
      testSuite("A", () => { hooks("A"); Rhum.only("a", say("a")); testCase("b", say("b")); });
      Rhum.only("B", () => { testCase("c", say("c")); Rhum.skip("d", say("d")); });
      testSuite("C", { skip: true }, () => {
        Rhum.only("e", say("e"));
        testCase("f", { skip: false }, say("f"));
      });
      testSuite("D", () => { hooks("D"); testCase("g", say("g")); });
    });
    Rhum.only("Q", () => testSuite("E", () => testCase("h", say("h"))));
    Rhum.run();`);
    red(run, '"only" option was used', "3 passed | 0 failed");
    logged(run, "A.beforeAll a A.afterAll c h");
    assert.ok(run.stdout.indexOf("@A.afterAll") < run.stdout.indexOf("a ... ok"));
  },
);

projectTest("skipped groups are listed as ignored and fire no hook", async (project) => {
  const run = await project.runPlan(`
    Rhum.skip("P", () => { hooks("P"); testSuite("A", () => testCase("a", say("a"))); });
    Rhum.skip("", () => {});
    testPlan("Q", () => {
      hooks("Q");
      Rhum.skip("throws", () => { testCase("half", say("half")); throw new Error("no"); });
      Rhum.skip("rejects", async () => { await null; throw new Error("no"); });
      Rhum.skip("lists none", () => {});
      testSuite("B", () => { Rhum.todo("later"); Rhum.skip("b", say("b")); });
    });
    Rhum.run();`);
  green(run);
  logged(run, "");
  const names = ["P › A › a", '""', "Q › throws", "Q › rejects", "Q › lists none", "Q › B › later"];
  assert.deepEqual(run.results, [...names, "Q › B › b"].map((name) => `${name}: ignored`));
});

projectTest("defer runs last first when its case or group ends", async (project) => {
  const run = await project.runPlan(`
    testPlan("P", () => {
      beforeEach(() => Rhum.defer(say("suite's")));
      afterEach(say("P.afterEach"));
      testSuite("A", () => {
        beforeAll(() => Rhum.defer(say("group's")));
        afterAll(say("A.afterAll"));
        beforeEach(() => Rhum.defer(say("1")));
        afterEach(say("out"));
        testCase("a", async () => {
          Rhum.defer(fail("2"));
          await sleep(1);
          Rhum.defer(async () => { await sleep(1); log("3"); Rhum.defer(say("4")); });
          throw new Error("a broke");
        });
      });
    }); Rhum.run();`);
  red(run, "a broke", "2 broke");
  logged(run, "out 3 4 2 1 A.afterAll group's P.afterEach suite's");
});

lifecycleTest(
  "options are inherited, and unset ones leave Deno's flags in force",
  async (project) => {
    const run = await project.runPlan(
      `const leak = () => void Deno.openSync("a_test.ts");
    testSuite("plain", { sanitizeResources: undefined }, () => {
      beforeEach(() => {});
      testCase("leaks", leak);
      testCase("may leak", { sanitizeResources: false }, leak);
    });
    testSuite("shared", () => {
      let file;
      beforeAll(() => file = Deno.openSync("a_test.ts"));
      afterAll(() => file.close());
      testCase("opens", () => {});
      testCase("strict", { sanitizeResources: true }, leak);
      testCase("closes", () => {});
    });
    testPlan("P", { permissions: "none", repeats: 1 }, () => testSuite("A", () => {
      testCase("reads", { repeats: 0 }, () => Deno.readTextFileSync("a_test.ts"));
      testCase("twice", say("twice"));
      let tries = 0;
      testCase("retried", { retry: 1, repeats: 0 }, () => { if (tries++ === 0) throw 1; });
      testCase("exits", { repeats: 0 }, () => Deno.exit(0));
    }));
    Rhum.run();`,
      "--sanitize-resources",
      "--allow-read",
    );
    red(run, "Requires read access", "attempted to exit");
    logged(run, "twice twice");
    assert.deepEqual(run.results.filter((line) => line.endsWith("FAILED")), [
      "plain › leaks: FAILED",
      "shared › strict: FAILED",
      "P › A › reads: FAILED",
      "P › A › exits: FAILED",
    ]);
    includes(run.all, "5 passed");
  },
);

lifecycleTest("sanitizeOps and sanitizeExit are inherited, and reach Deno", async (project) => {
  const run = await project.runPlan(`
    testSuite("A", { sanitizeOps: true, sanitizeExit: false }, () => {
      testCase("leaks", () => { setTimeout(() => {}, 5000); });
      testCase("exits", () => Deno.exit(7));
    }); Rhum.run();`);
  assert.deepEqual([run.code, run.results], [7, ["A › leaks: FAILED"]]);
});
