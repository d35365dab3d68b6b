// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, includes } from "../../support/checks.ts";
import { blocksOf } from "../../support/markdown.ts";
import { projectTest } from "../../support/project.ts";
import { read, report } from "./support.ts";

const block = (kind) => blocksOf("docs/ci.md").find(({ info }) => info === kind).text;

projectTest("the manual's JSON is what a run writes", async (project) => {
  project.specs({
    "cart_test.ts": `describe("cart", { tags: ["db"] }, () => {\nit("adds an item", () => {}); });`,
  });
  green(await project.rhum(["--no-check", "--json-path=r.json"]));
  const actual = report(project);
  assert.ok(actual.cases[0].ms >= 0);
  actual.cases[0].ms = 1.5;
  assert.equal(JSON.stringify(actual), JSON.stringify(JSON.parse(block("json"))));
});

projectTest("the shards of the manual's workflow run each file once", async (project) => {
  const names = ["a", "b", "c", "d"];
  for (const name of names) {
    project.write({ [`${name}_test.js`]: `Deno.test("${name}", () => {});` });
  }
  const [, words] = /npx rhum ([^]*?)\n +- /.exec(block("yaml"));
  const ran = [];
  for (const shard of JSON.parse(/shard: (.*)/.exec(block("yaml"))[1])) {
    green(await project.rhum(words.replace("${{ matrix.shard }}", shard).split(/\s+/)));
    ran.push(...report(project, "reports/results.json").cases.flatMap(({ path }) => path));
    includes(read(project, "reports/junit.xml"), `name="${ran.at(-1)}"`);
  }
  assert.deepEqual(ran, names);
});
