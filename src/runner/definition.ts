import { TEST_LOCATION } from "../runtime/deno_core.ts";
import { commandSettings, NOTE_KEY, registry } from "../runtime/protocol.ts";
import { loadTimers } from "../runtime/real_timers.ts";
import { defined } from "../scope/fixture.ts";
import { registeredCases } from "../scope/scope.ts";
import { takesContext } from "./calls.ts";
import { fileSanitizers } from "./leak_checks.ts";
import { escapeName } from "./names.ts";
import { testFile } from "./test_file.ts";
import { backstopFor } from "./timeouts.ts";
import { type Case, hasHooks } from "./tree.ts";

const NOTE = Symbol.for(NOTE_KEY);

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
  testCase.index = registeredCases.push(testCase) - 1;

  const { skip, fails: _, use: _use, tags: _tags, concurrent: _many, ...options } =
    testCase.options;
  // Deno refuses an empty name, which only a skipped top-level group can have.
  const definition: Deno.TestDefinition = { name: name || '""', fn, ...options };
  if (registry()) {
    const { name, group, stack, options: { tags } } = testCase;
    const stacks = stack ? [stack, ...group?.stacks ?? []] : undefined;
    // A subclass may keep either of the two.
    const note = testCase.note = { groups: group?.path ?? [], name, tags, stacks };
    for (const holder of [definition, fn]) {
      (holder as unknown as Record<symbol, object>)[NOTE] = note;
    }
  }
  const { isDebugged, project } = commandSettings();
  const timeout = isDebugged ? undefined : options.timeout ?? project?.timeout;
  if (timeout !== undefined) definition.timeout = timeout;
  // A timeout that stopped Deno while it loaded its timers would break them for the whole file.
  if (timeout) loadTimers();
  if (skip) {
    definition.ignore = true;
    return definition;
  }
  const backstop = timeout && backstopFor(testCase, timeout, testFile.closingTime);
  if (timeout && backstop !== undefined) {
    [testCase.timeout, definition.timeout] = [timeout, backstop];
  }

  if (testFile.bodies.checks.length > 0) testFile.runs.unpassed.add(testCase);
  const { layers, suites } = testCase.group!;
  for (const { around } of layers) {
    around.last = testCase;
    if (options.only) around.lastOnly = testCase;
  }
  testCase.watchesSteps = !!testCase.onEnd ||
    (takesContext(testCase.fn) && suites.some(({ hooks }) => hooks.afterEach.length > 0));
  chooseSanitizers(testCase, definition);
  return definition;
}

/** Where cases share something or overlap, leak_checks.ts stands in for Deno's sanitizers. */
function chooseSanitizers(testCase: Case, definition: Deno.TestDefinition): void {
  const { options, pool, onEnd } = testCase;
  const hooked = testCase.group!.layers.findLast(hasHooks);
  const isShared = !!pool || defined.hasFileFixtures;
  // A result must tell of a leak, which Deno finds only after the test.
  testCase.checksLeaks = isShared || !!hooked || !!onEnd;
  if (defined.hasFileFixtures) {
    const all = fileSanitizers.options ??= {};
    if (options.sanitizeOps) all.sanitizeOps = true;
    if (options.sanitizeResources) all.sanitizeResources = true;
  }
  if (!isShared && !hooked) return;
  // It cannot list pending operations, so a case that asks for that check itself still gets Deno's.
  definition.sanitizeOps = !isShared && options.sanitizeOps === true &&
    !hooked!.around.options.sanitizeOps;
  definition.sanitizeResources = false;
}
