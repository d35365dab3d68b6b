// The one tree that `describe` and `it` declare into. There is no `run()`, so its cases are
// registered when the file has loaded: only then are all its hooks, and all its groups, complete.

import { faultInFunction } from "../runner/callback_faults.ts";
import { Declarations } from "../runner/declarations.ts";
import { defineTest } from "../runner/definition.ts";
import { faultInRuntime } from "../runner/deno_version.ts";
import { runnerError } from "../runner/errors.ts";
import { isLookAlike } from "../runner/name_filter.ts";
import { chooseSeparator } from "../runner/names.ts";
import { faultInHookOptions, type HookOptions, type TestOptions } from "../runner/options.ts";
import { noteListed } from "../runner/schedule.ts";
import { setupGroup, setupHooks } from "../runner/setup_hooks.ts";
import { testFile } from "../runner/test_file.ts";
import { type Case, Group, type Hook, type HookKind } from "../runner/tree.ts";
import { Boolean, Deno, Map, Object, Set, Symbol } from "../runtime/globals.ts";
import { commandSettings, fileDeclarations, TOP_LEVEL_MARK } from "../runtime/protocol.ts";
import type { Task } from "../scope/scope.ts";
import { format } from "../values/format.ts";
import { type Callable, isObject } from "../values/kinds.ts";
import type { Declaration } from "./arguments.ts";
import type { TestSuite } from "./types.ts";

/** What `describe` and `it` declare. */
export type Kind = "suite" | "case";

/** Their declarations. */
export const tree: Declarations = new Declarations();

const faultInThisRuntime = faultInRuntime("rhum/bdd");
/** The groups of the file that is loading, by their handles. */
const groups = new Map<unknown, Group>();
let fileGroup: Group | undefined;
let isOutOfOrder = false;

/** Set by an entry point that follows another runner. */
export const dialect: {
  /** Completes the loaded file's tree, with the set-up modules' hooks, and gives the cases to run. */
  arrange?: (root: Group) => Case[];
} = {};

/** The nameless group that holds the file's top-level hooks and cases. */
export function root(): Group {
  return fileGroup ??= new Group(
    "suite",
    undefined,
    {},
    dialect.arrange ? undefined : setupGroup(),
    true,
  );
}

/** Makes the top-level hooks so far those of the set-up modules, which have just been imported. */
export function takeSetupHooks(): void {
  if (tree.queue.length > 0) {
    throw runnerError(
      `Cannot declare a case in a set-up module (${
        tree.queue.splice(0)[0]!.place
      }). Move it to a test file.`,
    );
  }
  for (const [kind, hooks] of Object.entries(fileGroup?.hooks ?? {})) {
    setupHooks[kind as HookKind].push(...hooks);
  }
  fileGroup = undefined;
}

/** Why `describe` and `it` cannot declare here, and the mend. */
export function faultInPlace(): string | undefined {
  if (tree.isInAnotherTree) {
    return "it is inside a testPlan() or testSuite(). Use Rhum's own methods there, or describe().";
  }
  if (testFile.hasLoaded) {
    return "the file has already loaded. Declare it before then, at the top level or in describe().";
  }
  return faultInThisRuntime;
}

/** Declares a case, or a group, whose handle it returns. */
export function declare(
  kind: Kind,
  declaration: Declaration,
  forced: TestOptions | undefined,
): TestSuite<unknown> | undefined {
  const handle = kind === "suite" ? { symbol: Symbol(declaration.name) } : undefined;
  const add = (): void => addNode(kind, declaration, forced, handle?.symbol);
  if (tree.group) add();
  else tree.declareInFile(add);
  return handle;
}

function addNode(
  kind: Kind,
  { name, fn, suite, options, hooks, fault }: Declaration,
  forced: TestOptions | undefined,
  symbol: symbol | undefined,
): void {
  let parent: Group | undefined = tree.group ?? root();
  if (suite !== undefined) {
    parent = groups.get((suite as TestSuite<unknown> | null)?.symbol);
    isOutOfOrder = true;
  }
  fault = tree.faultInTiming() ?? faultInPlace() ?? fault ??
    (kind === "suite" && fn === undefined ? undefined : faultInFunction(fn));
  if (!parent) {
    fault ??= `its suite is ${format(suite, 80)}. Pass what describe() returned in this file.`;
  }
  if (fault) tree.refuse(`declare the ${kind} ${format(name, 80)}`, fault);

  const own = options || forced ? { ...options, ...forced } : undefined;
  if (kind === "case") return void tree.declare(kind, name, own, fn as Task, parent);
  groups.set(symbol, tree.declare(kind, name, own, fn as Task ?? (() => {}), parent, hooks)!);
}

/** Makes the function that declares hooks of one kind. */
export function makeHookDeclarer(kind: HookKind): Callable {
  return tree.bind((fn: Task, given?: number | HookOptions) => {
    const options = isObject(given) ? given as HookOptions : { timeout: given as number };
    const fault = tree.faultInTiming() ?? faultInPlace() ?? faultInHookOptions(options);
    if (fault) tree.refuse(`declare the ${kind} hook`, fault);
    if (tree.group) return tree.addHook(kind, fn, tree.group, options.timeout);
    let hook: Hook;
    fileDeclarations().declare(() => {
      tree.addHook(kind, fn, root(), options.timeout);
      hook = root().hooks[kind].at(-1)!;
      return hook.place;
    }, () => root().hooks[kind].push(hook));
  });
}

/** Puts each case that was added through a handle with the others of its group. */
function inTreeOrder(cases: Case[]): Case[] {
  const filled = new Set(cases.flatMap(({ group }) => group!.suites));
  return cases
    .filter(({ standsFor }) => !standsFor || !filled.has(standsFor))
    .map((each) => ({ each, path: [...each.group!.suites, each].map(({ serial }) => serial) }))
    .sort(({ path: a }, { path: b }) => a.map((serial, i) => serial - b[i]!).find(Boolean) ?? 0)
    .map(({ each }) => each);
}

function register(cases: Case[]): void {
  const { separator = chooseSeparator(), filter } = commandSettings();
  // std's keys, under which snapshots are stored.
  const isOwn = (kind: string, hook: Hook): boolean => !setupHooks[kind as HookKind].includes(hook);
  const hasHooks = Object.entries(root().hooks)
    .some(([kind, hooks]) => hooks.some((hook) => isOwn(kind, hook)));
  const lead = hasHooks ? "global > " : "";
  let group: Group | undefined;
  let [nameStart, keyStart] = ["", ""];
  for (const testCase of isOutOfOrder || dialect.arrange ? inTreeOrder(cases) : cases) {
    if (testCase.group !== group) {
      group = testCase.group!;
      [nameStart, keyStart] = [separator, " > "]
        .map((joint) => [...group!.path, ""].join(joint)) as [string, string];
    }
    const mark = filter && group!.path.length === 0 ? TOP_LEVEL_MARK : "";
    const name = nameStart + testCase.name + mark;
    if (filter && isLookAlike(testCase, name, filter)) continue;
    const definition = defineTest(testCase, name, lead + keyStart + testCase.name);
    noteListed(testCase, definition);
    Deno.test(definition);
  }
}

testFile.onLoad.push((hasLoaded) => {
  const cases = hasLoaded && dialect.arrange ? dialect.arrange(root()) : tree.queue.splice(0);
  if (hasLoaded && cases.length > 0) register(cases);
  // Under --no-isolate, the next file starts afresh.
  [fileGroup, isOutOfOrder] = [undefined, false];
  groups.clear();
});
