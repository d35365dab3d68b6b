// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { parseArguments } from "../../src/cli/arguments/arguments.ts";
import { shardOf } from "../../src/cli/project/discovery.ts";
import { filterOf } from "../../src/cli/arguments/name_filter.ts";
import { TOP_LEVEL_MARK } from "../../src/runtime/protocol.ts";
import { green, lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";
import { quickTest } from "../support/in_process.ts";

quickTest("a suite's name matches no case, and a case's no suite", () => {
  const top = `c${TOP_LEVEL_MARK}`;
  const names = ["s › c", "P | s | in | c", "s › cc", "ss › c", "c › s", "c", top];
  const matching = (...words) => {
    const pattern = new RegExp(filterOf(parseArguments(words)).pattern, "u");
    return names.filter((name) => pattern.test(name));
  };
  const [suite, testCase] = ["--filter-test-suite=s", "--filter-test-case=c"];
  assert.deepEqual(matching(suite), names.slice(0, 3));
  assert.deepEqual(matching(testCase), [names[0], names[1], "ss › c", top]);
  assert.deepEqual(matching(suite, testCase), names.slice(0, 2));
  assert.equal(filterOf(parseArguments([])), undefined);
});

projectTest("a name that matches nothing is noticed under each reporter", async (project) => {
  project.link().write({ "a_test.js": 'Deno.test("s › a", () => {});' });
  for (const name of ["pretty", "dot", "tap", "junit"]) {
    const rhum = (wanted) => project.rhum([`--filter-test-case=${wanted}`, `--reporter=${name}`]);
    red(await rhum("b"), 'Cannot find a case named "b". ');
    green(await rhum("a"));
  }
});

quickTest("a shard is a slice of the sorted files", () => {
  const shard = (...words) => shardOf([..."ebdca"], parseArguments(words)).join("");
  assert.deepEqual([1, 2, 3].map((i) => shard(`--shard=${i}/3`)), ["a", "bc", "de"]);
  assert.deepEqual([shard(), shard("--shard=2")], ["ebdca", "ebdca"]);
});

projectTest("an empty --filter or shard passes, with a warning", async (project) => {
  const suite = (name) => `testSuite("${name}", () => testCase("c", () => {})); Rhum.run();`;
  project.plans({ "a_test.js": suite("A"), "b_test.js": suite("B") });
  for (const flags of [[], ["--no-isolate"]]) {
    const rhum = (...words) => project.rhum([...flags, ...words]);
    green(
      await rhum("--filter", "nope"),
      'warning: No test has a name that matches --filter "nope"',
    );
    lacks((await rhum("--filter", "A")).all, "warning");
    green(await rhum("--filter-test-suite=B", "--shard=1/2"), "warning", "in another shard");
    green(await rhum("--filter-test-suite=B", "--shard=2/2"), "1 passed");
  }
});
