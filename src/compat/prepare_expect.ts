import { addMatcher, Assertion } from "../expect/assertion.ts";
import { addAsymmetric } from "../expect/expect.ts";
import { setupHooks } from "../runner/setup_hooks.ts";
import { Object } from "../runtime/globals.ts";
import type { Runner } from "../runtime/protocol.ts";
import { currentScope } from "../scope/scope.ts";
import { snapshotsToWrite } from "../snapshots/update_rule.ts";
import { expectAsInstalled } from "./matchers/as_installed.ts";
import { jestMatchers } from "./matchers/jest_matchers.ts";
import { addSpyWords } from "./matchers/spy_words.ts";
import { schemaTest, vitestMatchers } from "./matchers/vitest_matchers.ts";
import { hasToolchain } from "./options.ts";
import { snapshotFile } from "./snapshots/snapshot_file.ts";
import { snapshotMatchers } from "./snapshots/snapshot_matchers.ts";

/**
 * Gives `expect` the snapshots and matchers of that runner.
 * @param schedule Under `-u`, chooses when the changes are handed over.
 */
export function prepareExpect(
  runner: Runner,
  schedule = (report: (project?: number) => void): void => report(),
): void {
  const matchers = {
    ...snapshotMatchers(runner),
    ...runner === "vitest" ? vitestMatchers : jestMatchers,
  };
  for (const [name, matcher] of Object.entries(matchers)) addMatcher(name, matcher);
  Assertion.isChainable = runner === "vitest";
  if (runner === "vitest") addAsymmetric("schemaMatching", (_, [schema]) => schemaTest(schema));
  if (runner === "vitest") addSpyWords();
  if (hasToolchain()) expectAsInstalled(runner);
  if (snapshotsToWrite()) schedule((project) => snapshotFile(runner).reportChanges(project));
  else if (!hasToolchain()) return;
  setupHooks.beforeEach.push({
    fn: () => snapshotFile(runner).follow(currentScope()!),
    place: "-u",
  });
}
