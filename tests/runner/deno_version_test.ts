import { green, logged, red } from "../support/checks.ts";
import { type Project, projectTest } from "../support/project.ts";

const PLAN =
  `testSuite("A", () => { hooks("A"); testCase("x", say("x")); testCase("y", () => {}); });
Rhum.run();`;

const NEEDS_NPM = { ignoreOnWindows: "it needs bash, git and npm" };

/** It runs on a copy, since another Deno's cached code and profiles would spoil `make coverage`. */
async function oldDeno(project: Project, version: string) {
  project.plans({ "a_test.ts": PLAN }).link({ exclude: ["rhum"] }, await project.clone("rhum"));
  // The current Deno downloads the dependencies, so the old one needs no network of its own.
  green(
    await project.deno(["cache", "rhum/mod.ts", "rhum/src/fakes/mod.ts", "--config=deno.json"]),
  );
  return (words: string) =>
    project.shell(`env -u DENO_COVERAGE_DIR npx --yes deno@${version} ${words}`);
}

projectTest("Deno 2.5.0 works, and refuses what it cannot do", async (project) => {
  project.plans({
    "timeout.ts": `testSuite("A", { timeout: 5 }, () => {});`,
    "retry.ts": `testSuite("A", { retry: 1 }, () => {});`,
    "snapshot.ts": `import { expect } from "rhum";
      testSuite("A", () => testCase("a", () => expect(1).toMatchSnapshot())); Rhum.run();`,
    "node.ts":
      `import { fakeTime } from "rhum/fakes"; fakeTime(0).tick(1); fakeTime(0, { node: true });`,
    "modules.ts": `import { importWith } from "rhum/fakes"; await importWith(import.meta.url, {});`,
  });
  const deno = await oldDeno(project, "2.5.0");
  const run = await deno("test --no-check --filter=x");
  green(run);
  logged(run, "A.beforeAll x A.afterAll");
  green(await deno("run --no-check a_test.ts"));
  green(
    await deno("run --config=deno.json -A rhum/src/cli/main.ts --no-check --no-isolate"),
    "one isolate\nA\n    x ...",
  );
  red(
    await deno("test --no-check timeout.ts retry.ts snapshot.ts modules.ts node.ts"),
    "it needs the internals of Deno 2.9.0",
    'Deno 2.5.0 would ignore its "timeout" option. Upgrade to Deno 2.8.0',
    'Deno 2.5.0 would ignore its "retry" option. Upgrade to Deno 2.9.0',
    "Snapshots need Deno 2.9.0",
    "it needs Deno 2.9.0",
  );
}, NEEDS_NPM);

projectTest("an older Deno is told to upgrade", async (project) => {
  const deno = await oldDeno(project, "2.4.4");
  red(await deno("test --no-check"), "needs Deno 2.5.0 or later, and this is 2.4.4");
}, NEEDS_NPM);
