// Completes a file's tree as Vitest or Jest would: runs the bodies that wait, applies `only`, orders
// the hooks, and fails a file or group that has no case.

import { tree } from "../../bdd/suite_tree.ts";
import { runnerError } from "../../runner/errors.ts";
import { meansCi } from "../../runner/names.ts";
import { setupHooks } from "../../runner/setup_hooks.ts";
import { testFile } from "../../runner/test_file.ts";
import type { Case, Group, HookKind } from "../../runner/tree.ts";
import { Date, Deno, Object, RegExp, Set, WeakMap } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import type { Task } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { isThenable } from "../../values/kinds.ts";
import { isBefore } from "../options.ts";
import { countOf, startTry } from "./retries.ts";
import { declared, type FileConfig, fileConfig, type Retry, type Runner } from "./runner.ts";
import { shuffle } from "./shuffle.ts";

/** What the file that is loading has declared, besides the tree itself. */
class Collection {
  readonly groups: Group[] = [];
  readonly focused: Set<Case | Group> = new Set();
  /** Vitest runs a group's body only when the body around it has ended. */
  waiting: [Group, Task][] = [];
  /** The async body that is running. */
  unfinished?: Group;
  failure?: { error: unknown };
  /** Its cases and its config, once it has loaded. */
  cases: Case[] = [];
  config?: FileConfig;
}

/** That of the file that is loading. */
export let collection: Collection = new Collection();

/** Each case's config, as its file left it when it had loaded. */
export const configs: WeakMap<object, FileConfig> = new WeakMap();
/** That of the last file to load, for a set-up module's hooks that run outside a case. */
export let loadedConfig: FileConfig = {};

/** Runs the waiting bodies, depth first, and yields the promise of each that is async. */
function* runBodies(file: Collection): Generator<unknown> {
  for (const [group, body] of file.waiting.splice(0)) {
    const result = tree.fill(group, body);
    file.unfinished = group;
    if (isThenable(result)) yield result;
    file.unfinished = undefined;
    yield* runBodies(file);
  }
}

/** Waits for the bodies, when a file's top level has run. Deno takes no test once it has loaded. */
export async function collect(): Promise<void> {
  const file = collection;
  try {
    for (const body of runBodies(file)) await body;
  } catch (error) {
    file.failure = { error };
  }
}

function finishBodies(file: Collection): void {
  if (file.failure) throw file.failure.error;
  if (!file.unfinished && runBodies(file).next().done) return;
  throw runnerError(
    `Cannot wait for the async suite ${format(file.unfinished!.path.at(-1))}: the file has ` +
      "loaded. Declare it at the top level, or await the code that does.",
  );
}

function checkEmpty(runner: Runner, file: Collection, hasOthers: boolean): void {
  if (fileConfig.passWithNoTests && runner.name === "vitest") return;
  const cases = tree.queue;
  const filled = new Set(cases.flatMap(({ group }) => group!.suites));
  for (const group of file.groups) {
    const fault = !filled.has(group) && !group.options.skip && runner.faultInEmpty(group);
    if (fault) throw runnerError(`Cannot run the suite ${format(group.path.at(-1))}: ${fault}`);
  }
  if (cases.length > 0 || hasOthers) return;
  throw runnerError("Cannot run the file: it has no test. Add one, or exclude the file.");
}

/** Says whether `only` leaves a case to run. One within a marked group narrows that group. */
function focusOf({ name }: Runner, focused: Set<Case | Group>): (testCase: Case) => boolean {
  const narrowed = new Set([...focused].flatMap((node) => {
    if (isBefore("vitest", 4)) return [];
    if (name === "jest") return "fn" in node ? [node.group!] : [];
    return "fn" in node ? node.group!.suites : node.suites.slice(0, -1);
  }));
  return (testCase) => {
    if (focused.size === 0 || focused.has(testCase)) return true;
    const marked = testCase.group!.suites.findLast((group) => focused.has(group));
    return !!marked && !narrowed.has(name === "jest" ? testCase.group! : marked);
  };
}

/** Says whether `testNamePattern` leaves a case to run. */
function matcherOf({ name }: Runner, source: string | undefined): (testCase: Case) => boolean {
  if (!source) return () => true;
  const pattern = new RegExp(source, name === "jest" ? "i" : "");
  const separator = name === "jest" || isBefore("vitest", 5) ? " " : " > ";
  return ({ group, name }) => pattern.test([...group!.path, name].join(separator));
}

function isInCi(): boolean {
  const { pageFile } = commandSettings();
  if (pageFile) return pageFile.isCi;
  const { state } = Deno.permissions.querySync({ name: "env", variable: "CI" });
  // Without the permission, the safe guess is the one that fails.
  return state !== "granted" || meansCi(Deno.env.get("CI"));
}

/**
 * Runs the bodies that are left, and throws if the runner would fail the file as a whole.
 * @param hasOthers Says whether the file has given tests straight to Deno.
 */
export function finishFile(runner: Runner, hasOthers: () => boolean): void {
  const file = collection;
  finishBodies(file);
  checkEmpty(runner, file, hasOthers());
  if (runner.name === "vitest" && file.focused.size > 0 && !(fileConfig.allowOnly ?? !isInCi())) {
    throw runnerError(
      fileConfig.allowOnly === false
        ? 'Cannot use .only: "allowOnly" is off, as it is by default in CI. Remove the .only.'
        : "Cannot use .only in CI, or where the CI variable may not be read. Remove it, or " +
          "outside CI pass --allow-env.",
    );
  }
}

/** Gives the cases of the finished file. */
export function arrange(runner: Runner, root: Group): Case[] {
  const file = collection;
  const cases = file.cases = tree.queue.splice(0);
  const config = loadedConfig = file.config = { ...fileConfig };
  // Both runners count a set-up module's hooks as the file's own first ones.
  for (const kind of root.suites.length === 1 ? Object.keys(setupHooks) as HookKind[] : []) {
    root.hooks[kind].unshift(...setupHooks[kind]);
  }
  runner.arrangeHooks?.([root, ...file.groups]);
  const retryOf = (testCase: object): Retry | undefined =>
    declared.get(testCase)?.retry ?? config.retry;
  if (cases.some((each) => typeof retryOf(each) === "object")) {
    root.hooks.beforeEach.unshift({ fn: () => startTry(retryOf), place: "retry" });
  }
  const isNamed = matcherOf(runner, config.testNamePattern);
  const isFocused = focusOf(runner, file.focused);
  for (const testCase of cases) {
    const options = {
      ...config.retry ? { retry: countOf(config.retry) } : {},
      ...testCase.options,
    };
    if (!isFocused(testCase) || !isNamed(testCase)) options.skip = true;
    configs.set(Object.assign(testCase, { options }), config);
  }
  const { randomize, sequence, seed = sequence?.seed ?? Date.now() } = config;
  const isShuffled = (group: Group): boolean =>
    !!(declared.get(group)?.shuffle ?? sequence?.shuffle ?? randomize);
  if ([root, ...file.groups].some(isShuffled)) shuffle(cases, isShuffled, seed);
  return cases;
}

testFile.onLoad.push(() => collection = new Collection());
