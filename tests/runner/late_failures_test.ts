import { pathToFileURL } from "node:url";
import { green, lacks, red } from "../support/checks.ts";
import { projectTest, ROOT } from "../support/project.ts";

const TOOLS = `import { currentScope, failureReporter, whileAnswering } from ${
  JSON.stringify(pathToFileURL(`${ROOT}/src/scope/scope.ts`))
};
  const failAfter = (ms, text) => {
    const report = failureReporter();
    whileAnswering(sleep(ms)).then(() => [1, 2].forEach(() => report(text)));
  };`;

projectTest("a call that fails late fails the file, and no later case", async (project) => {
  const run = await project.runSpec(`${TOOLS}
    it("in time", () => (failAfter(1, "first"), sleep(50)));
    it("early", () => failAfter(20, "second"));
    describe("A", () => { beforeAll(() => failAfter(20, "third")); it("a", () => {}); });
    it("bystander", () => sleep(60));
    it("last", () => failAfter(60, "fourth"));`);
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
  const run = await project.runSpec(`import { fakeFetch } from "rhum/fakes";
    it("early", () => {
      fakeFetch().on("GET", "/", () => sleep(30));
      fetch("http://a.test/").catch((cause) => { throw new Error("wrapped", { cause }); });
    });
    it("bystander", () => sleep(90));`);
  red(run, "bystander ... ok", 'A call that "early" made');
  lacks(run.all, "Unhandled rejection");
});

projectTest("the end of the file does not wait for a call that cannot end", async (project) => {
  const hang = `failureReporter(); whileAnswering(new Promise(() => {}));`;
  project.specs({
    "a_test.ts": `${TOOLS} it("idle", () => { ${hang} setTimeout(say("waited"), 500).unref(); });`,
    "b_test.ts": `${TOOLS} it("busy", () => { ${hang} setInterval(() => {}, 5); });`,
    "c_test.ts":
      `${TOOLS} it("done", () => { failureReporter(); setTimeout(say("waited"), 900); });`,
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
