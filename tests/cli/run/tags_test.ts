import assert from "node:assert/strict";
import { parseTags } from "../../../src/cli/arguments/tag_expression.ts";
import { holds } from "../../../src/isolate/test_list.ts";
import { green, lacks, logged, red, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

Deno.test("an expression chooses as JavaScript's operators would", () => {
  let seed = 28;
  const pick = (count: number) => (seed = seed * 48271 % 2147483647) % count;
  const make = (depth: number): string =>
    [
      () => "abc"[pick(3)],
      () => `not ${make(depth - 1)}`,
      () => `(${make(depth - 1)})`,
      () => `${make(depth - 1)} and ${make(depth - 1)}`,
      () => `${make(depth - 1)} or ${make(depth - 1)}`,
    ][depth > 0 ? pick(5) : 0]();
  for (let i = 0; i < 500; i++) {
    const text = make(5);
    const code = text.replaceAll("not", "!").replaceAll("and", "&&").replaceAll("or", "||");
    const model = new Function("a", "b", "c", `return ${code}`);
    for (let bits = 0; bits < 8; bits++) {
      const has = [1, 2, 4].map((bit) => (bits & bit) > 0);
      assert.equal(
        holds(parseTags(text), [..."abc"].filter((_, i) => has[i])),
        model(...has),
        text,
      );
    }
  }
});

Deno.test("a broken expression is refused with what it lacks", () => {
  thrown(() => parseTags(""), "a tag at its end");
  thrown(() => parseTags("a and or b"), 'a tag before "or"');
  thrown(() => parseTags("a b"), '"and" or "or" before "b"');
  thrown(() => parseTags("(a"), 'a ")" at its end');
  thrown(() => parseTags("(".repeat(10_000)), "nests more than");
});

const FILES = {
  "a_test.ts": `describe("g", { tags: ["db"], concurrent: true }, () => {
    it("fast", say("fast"));
    it("tagged", { tags: ["slow"] }, fail("slow"));
    it("quick", say("quick"));
  });`,
  "b_test.ts": `describe("h", () => { hooks("h"); it("bare", say("bare")); });`,
  "c_test.ts": `Deno.test("plain", say("plain"));`,
};

projectTest("no case or hook that --tags leaves out starts", async (project) => {
  project.specs(FILES);
  for (const mode of [[], ["--no-isolate"], ["-u"]]) {
    const run = await project.rhum(["--no-check", "--tags=db and not slow", ...mode]);
    green(run, "2 passed");
    logged(run, "fast quick");
  }
  logged(await project.rhum(["--no-check", "--tags=not db"]), "h.beforeAll bare h.afterAll plain");
});

projectTest("--tags chooses, and knows its tags, under each reporter", async (project) => {
  project.specs(FILES);
  for (const flag of ["--reporter=tap", "--reporter=junit", "--reporter=dot", "--quiet"]) {
    const run = await project.rhum(["--no-check", "--tags=db and not slow", flag]);
    green(run);
    lacks(run.all, "tagged", "plain", "rhum:");
    red(await project.rhum(["--no-check", "--tags=bd", flag]), 'no case has the tag "bd"');
  }
});

projectTest("an unknown tag is an error, unless the run is only a part", async (project) => {
  project.specs(FILES);
  red(await project.rhum(["--no-check", "--tags=not slow and not bd"]), 'tag "bd". Use db, slow.');
  for (const part of ["--shard=2/2", "c_test.ts"]) {
    green(await project.rhum(["--no-check", "--tags=bd", part]), "none ran");
  }
});
