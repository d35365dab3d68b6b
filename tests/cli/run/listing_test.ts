import assert from "node:assert/strict";
import { green, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const FILES = {
  "a_test.ts": `Deno.test.beforeAll(say("ran")); describe("g", () => { hooks("ran");
    it("one", { tags: ["db"] }, say("ran"));
    it("two", say("ran"));
  });`,
  "b_test.ts": `const wrong: string = 1;\nDeno.test("three", say("ran"));`,
};

projectTest("--list follows filters, tags and shards, and runs nothing", async (project) => {
  project.specs(FILES);
  const places = async (...flags: string[]) => {
    const run = await project.rhum(["--list", ...flags]);
    green(run);
    lacks(run.all, "@ran");
    return run.stdout.match(/^\S+/gm)?.join(" ");
  };
  assert.equal(await places(), "a_test.ts:2 a_test.ts:3 b_test.ts:2");
  assert.equal(await places("--filter=two"), "a_test.ts:3");
  assert.equal(await places("--tags=not db"), "a_test.ts:3 b_test.ts:2");
  assert.equal(await places("--shard=2/2"), "b_test.ts:2");
});

projectTest("--list checks types only under --check", async (project) => {
  project.write({ "b_test.ts": `const wrong: string = 1;\nDeno.test("three", () => {});` });
  red(await project.rhum(["--list", "--check"]), "TS2322");
});

projectTest("--list refuses a flag that acts only on a run", async (project) => {
  red(await project.rhum(["--list", "--shuffle"]), "Cannot use --list with --shuffle");
});

projectTest("--list is red if a file or a group does not load", async (project) => {
  project.specs({
    ...FILES,
    "c_test.ts": `throw new Error("no file");`,
    "d_test.ts": `describe("g", () => { throw new Error("no group"); });`,
  });
  red(await project.rhum(["--list"]), "a_test.ts:2", "no file", "no group");
});

projectTest(
  "a file that does not load is named, with no word of a failed test",
  async (project) => {
    project.write({ "c_test.ts": `throw new Error("no file");` });
    const variables: Record<string, string>[] = [{}, { FORCE_COLOR: "1", RUST_BACKTRACE: "1" }];
    for (const words of [["--list"], ["c_test.ts:1"]]) {
      for (const env of variables) {
        const run = await project.rhum(words, env);
        red(run, "c_test.ts did not load", "no file");
        lacks(run.all, "Test failed", "backtrace");
      }
    }
  },
);
