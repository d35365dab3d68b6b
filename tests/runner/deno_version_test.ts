import { green, logged, red } from "../support/checks.ts";
import { CLI, projectTest } from "../support/project.ts";

const PLAN =
  `testSuite("A", () => { hooks("A"); testCase("x", say("x")); testCase("y", () => {}); });
Rhum.run();`;

// Another V8 would spoil the coverage of `make coverage`.
const npx = (version: string) => `env -u DENO_COVERAGE_DIR npx --yes deno@${version}`;
const testOn = (version: string, flags: string) => `${npx(version)} test --no-check ${flags}`;

projectTest("Deno 2.5.0 works, and refuses the options that it would ignore", async (project) => {
  project.plans({
    "a_test.ts": PLAN,
    "timeout.ts": `testSuite("A", { timeout: 5 }, () => {});`,
    "retry.ts": `testSuite("A", { retry: 1 }, () => {});`,
  });
  const run = await project.shell(testOn("2.5.0", "--filter=x"));
  green(run);
  logged(run, "A.beforeAll x A.afterAll");
  const command = `${npx("2.5.0")} run --no-config -A --import-map=deno.json ${CLI}`;
  green(await project.shell(`${command} --no-check --no-isolate`), "one isolate\nA\n    x ...");
  red(
    await project.shell(testOn("2.5.0", "timeout.ts retry.ts")),
    'Deno 2.5.0 would ignore its "timeout" option. Upgrade to Deno 2.8.0',
    'Deno 2.5.0 would ignore its "retry" option. Upgrade to Deno 2.9.0',
  );
});

projectTest("an older Deno is told to upgrade", async (project) => {
  project.plans({ "a_test.ts": PLAN });
  red(await project.shell(testOn("2.4.4", "")), "needs Deno 2.5.0 or later, and this is 2.4.4");
});
