import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { green, lacks, red } from "./support/checks.ts";
import { Project, projectTest, ROOT } from "./support/project.ts";

// The examples named *_test.ts run as part of the suite. These are the ones that fail on purpose.
const FAILING = {
  "failing_plan.ts": ["1 passed | 2 failed", "failing_plan.ts:8:10", "connection refused"],
  "failing_users.ts": ["0 passed | 1 failed", "at received.id: expected 7"],
  "skip_and_only.ts": ["1 passed | 0 failed", '"only" option was used'],
};

projectTest("each example that is meant to fail does, for its reason", async (project) => {
  const others = [...Deno.readDirSync(`${ROOT}/example_tests`)]
    .filter((entry) => entry.isFile && !/_test(\.browser)?\.ts$/.test(entry.name))
    .filter(({ name }) => Deno.readTextFileSync(`${ROOT}/example_tests/${name}`).includes("rhum"));
  assert.deepEqual(others.map(({ name }) => name).sort(), Object.keys(FAILING));
  for (const [name, parts] of Object.entries(FAILING)) {
    red(await project.link().test([`${ROOT}/example_tests/${name}`]), ...parts);
  }
});

const NEEDS_PERMISSION =
  /\bDeno\.(env|read|write|make|open|stat|serve|listen|connect|Command)|"node:(fs|net|http|child_)|src\/(cli|browser)\//;

// An isolate for each file would cost a minute, so the files load together. Only those that might
// need a permission then run, to show that they ignore those tests: the suite has run the rest.
projectTest("a fresh clone passes a bare deno test and a dry publish", async (project) => {
  const clone = new Project(await project.clone("rhum"));
  green(await clone.deno(["test", "--no-run"]), "Check ");
  // The source's types have just been checked. Those that are too slow to publish are still found.
  green(await clone.deno(["publish", "--dry-run", "--no-check"]), "Dry run complete");

  const files = readdirSync(join(ROOT, "tests"), { recursive: true })
    .map((file) => `tests/${file}`).filter((file) => file.endsWith("_test.ts"));
  const guarded = files
    .filter((file) => NEEDS_PERMISSION.test(readFileSync(join(ROOT, file), "utf8")));
  const importing = (paths: string[]) => paths.map((path) => `import "./${path}";`).join("\n");
  clone.write({ "all.js": importing(files), "guarded.js": importing(guarded) });
  green(await clone.test(["all.js", "--filter=describe the same package"]), "1 passed | 0 failed");
  green(await clone.test(["example_tests", "guarded.js"]), " 0 failed");
}, { ignoreOnWindows: "the clone needs git and bash" });

projectTest("the service's plan passes, and reports each case", async (project) => {
  const folder = `${ROOT}/example_tests/service`;
  const args = ["-A", "--no-check", `--config=${folder}/rhum.json`, `${folder}/orders_plan.ts`];
  for (const flags of [[], ["--shuffle=1", "--sanitize-resources"], ["--no-isolate"]]) {
    const run = await project.rhum([...args, ...flags]);
    green(run, "6 passed", '{"name":"exports the orders","tags":["db","slow"],"status":"passed"');
    assert.equal(run.stdout.match(/"status":"passed"/g)?.length, 6, run.all);
    lacks(run.all, "run in turn");
  }
  green(await project.rhum([...args, "--tags=db and not slow"]), "2 passed | 0 failed");
  red(await project.test(args), "3 passed | 3 failed", "Run rhum in place of deno test");
});
