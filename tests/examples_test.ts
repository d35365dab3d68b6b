import assert from "node:assert/strict";
import { green, red } from "./support/checks.ts";
import { projectTest, ROOT } from "./support/project.ts";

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

projectTest(
  "a fresh clone runs its example, a bare deno test and a dry publish",
  async (project) => {
    await project.clone("rhum");
    green(await project.shell("cd rhum && make example"), "Returns true ... ok", "2 passed");
    green(await project.shell("cd rhum && deno test"), " 0 failed");
    green(await project.shell("cd rhum && deno publish --dry-run"), "Dry run complete");
  },
);
