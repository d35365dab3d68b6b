import { pathToFileURL } from "node:url";
import { green, lacks, red } from "../support/checks.ts";
import { projectTest, ROOT } from "../support/project.ts";

const TOOLS = `import { currentScope, failureReporter, whileAnswering } from ${
  JSON.stringify(pathToFileURL(`${ROOT}/src/scope/scope.ts`))
};
  const gate = Promise.withResolvers(), open = () => (gate.resolve(), sleep(5));
  const failAfter = (work, text) => {
    const report = failureReporter();
    whileAnswering(work).then(() => [1, 2].forEach(() => report(text)));
  };`;

projectTest("a call that fails late fails the file, and no later case", async (project) => {
  const run = await project.runSpec(`${TOOLS}
    it("in time", () => (failAfter(null, "first"), sleep(5)));
    it("early", () => failAfter(gate.promise, "second"));
    describe("A", () => { beforeAll(() => failAfter(gate.promise, "third")); it("a", () => {}); });
    it("bystander", open);
    it("last", () => failAfter(sleep(60), "fourth"));`);
  red(
    run,
    "in time ... FAILED",
    "bystander ... ok",
    "3 errors",
    'A call that "early" made failed after that case had ended: "second"',
    'A call that a hook of "A" made failed later: "third"',
    'A call that "last" made failed after that case had ended: "fourth"',
  );
});

projectTest("a late failure that nothing catches blames no later test", async (project) => {
  const run = await project.runSpec(`${TOOLS} import { fakeFetch } from "rhum/fakes";
    it("early", () => {
      fakeFetch().on("GET", "/", () => gate.promise);
      fetch("http://a.test/").catch((cause) => { throw new Error("wrapped", { cause }); });
    });
    it("bystander", open);`);
  red(run, "bystander ... ok", 'A call that "early" made');
  lacks(run.all, "Unhandled rejection");
});

projectTest("the end of the file does not wait for a call that cannot end", async (project) => {
  const count = `let turns = 0; setInterval(() => ++turns === 40 && log("waited"), 5)`;
  const hang = `failureReporter(); whileAnswering(new Promise(() => {}));`;
  project.specs({
    "a_test.ts": `${TOOLS} it("idle", () => { ${hang} ${count}.unref(); });`,
    "b_test.ts": `${TOOLS} it("busy", () => { ${hang} setInterval(() => {}, 5); });`,
    "c_test.ts": `${TOOLS} it("done", () => { failureReporter(); ${count}; });`,
  });
  const run = await project.test();
  green(run, "3 passed");
  lacks(run.all, "waited");
});

projectTest("a try learns its verdict after its group has closed", async (project) => {
  const run = await project.runSpec(`${TOOLS}
    const tell = (name) => currentScope().onVerdict.push((passed) => log(name + "=" + passed));
    let tries = 0;
    it("retried", { retry: 1 }, () => { tell("retried"); if (tries++ === 0) throw 1; });
    it.fails("fails", () => { tell("fails"); throw 1; });
    describe("A", { afterAll: fail("closing") }, () => it("a", () => tell("a")));`);
  red(run, "@retried=false", "@retried=true", "@fails=false", "@a=false");
});
