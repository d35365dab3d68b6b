// Which tests belong to `make e2e`: those that install packages, start browsers or old Denos, or
// compare long runs with a real peer. `make test` has the rest.

/** Files and folders of tests/. Only their tests that start a program are meant. */
const SLOW = `
  cli/affected_tests_test.ts
  cli/odd_names_test.ts
  cli/reports/summary_report_test.ts
  cli/results/record_test.ts
  cli/run/dom_lines_test.ts
  cli/run/global_setup_test.ts
  cli/run/shared_isolate/deno_parity_test.ts
  cli/run/shared_isolate/shared_declarations_test.ts
  cli/watch/session_test.ts
  cli/init/init_test.ts
  compat/api/entry_points_test.ts
  compat/api/real_runners_test.ts
  compat/modules/whole_graph_test.ts
  compat/snapshots/
  docs_test.ts
  dom/versions_test.ts
  doubles/http/
  examples_test.ts
  expect/ecosystem_test.ts
  fakes/modules/package_test.ts
  install_test.ts
  runner/deno_version_test.ts
  toolchains/api/
  toolchains/command/manual_test.ts
  toolchains/coverage/
  toolchains/jest/
  toolchains/vitest/
  toolchains/watch/
`.trim().split(/\s+/).map((path) => new URL(`../${path}`, import.meta.url).href);

/** `make e2e` chooses its tests by this end of their titles. */
export const E2E_MARK = " [e2e]";

/** `make test` sets it, since no filter can leave a title out. */
export const skipsE2e =
  Deno.permissions.querySync({ name: "env", variable: "RHUM_NO_E2E" }).state === "granted" &&
  Deno.env.has("RHUM_NO_E2E");

/** Whether the file that is loading is one of the slow ones. */
export const isSlowFile = (): boolean => SLOW.some((url) => Deno.mainModule.startsWith(url));
