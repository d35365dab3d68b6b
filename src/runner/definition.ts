import { TEST_LOCATION } from "../runtime/deno_core.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { loadTimers } from "../runtime/real_timers.ts";
import { registeredCases } from "../scope/scope.ts";
import { escapeName } from "./names.ts";
import { testFile } from "./test_file.ts";
import { type Case, hasHooks } from "./tree.ts";

/**
 * Turns a case into what `Deno.test` takes, and makes it the last case of its groups so far.
 * @param key What `t.name` is, in CI too, since snapshots are stored under it.
 */
export function defineTest(testCase: Case, name: string, key: string): Deno.TestDefinition {
  const fn = (t: Deno.TestContext): Promise<void> => {
    if (key !== name) t.name = escapeName(key);
    // A case that a shared module registered runs once for each file that imports it.
    testCase.file &&= commandSettings().sharedFile;
    return testFile.runs.run(testCase, t);
  };
  (fn as unknown as Record<symbol, string>)[TEST_LOCATION] = testCase.place;
  testCase.key = key;
  testCase.file = commandSettings().sharedFile;
  registeredCases.push(testCase);

  const { skip, fails: _fails, ...options } = testCase.options;
  // Deno refuses an empty name, which only a skipped top-level group can have.
  const definition: Deno.TestDefinition = { name: name || '""', fn, ...options };
  const timeout = options.timeout ?? commandSettings().project?.timeout;
  if (timeout !== undefined) definition.timeout = timeout;
  // A timeout that stopped Deno while it loaded its timers would break them for the whole file.
  if (timeout) loadTimers();
  if (skip) {
    definition.ignore = true;
    return definition;
  }

  if (testFile.bodies.checks.length > 0) testFile.runs.unpassed.add(testCase);
  const { layers } = testCase.group!;
  for (const { around } of layers) {
    around.last = testCase;
    if (options.only) around.lastOnly = testCase;
  }
  // Under a fixture, leak_checks.ts stands in for the sanitizers. It cannot list pending
  // operations, so a case that asks for that check itself still gets Deno's.
  const fixture = layers.findLast(hasHooks);
  if (fixture) {
    definition.sanitizeOps = options.sanitizeOps === true && !fixture.around.options.sanitizeOps;
    definition.sanitizeResources = false;
  }
  return definition;
}
