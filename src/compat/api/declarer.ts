// `describe` and `it` as Vitest and Jest have them, over the tree of `rhum/bdd`.

import { faultInPlace, type Kind, root, tree } from "../../bdd/suite_tree.ts";
import { readTemplate } from "../../bdd/tables.ts";
import { faultInFunction } from "../../runner/callback_faults.ts";
import { taskOf } from "../../runner/calls.ts";
import { faultInOptions, type TestOptions } from "../../runner/options.ts";
import { Array, Number, Object, String } from "../../runtime/globals.ts";
import type { Task } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { type Callable, isThenable } from "../../values/kinds.ts";
import { hasToolchain, isBefore } from "../options.ts";
import { collection } from "./collection.ts";
import { countOf } from "./retries.ts";
import { declared, fileConfig, type Options, type Runner } from "./runner.ts";
import { closed } from "./unsupported.ts";

const nothing = (): void => {};
let plainTest: Callable | undefined;

/** What is wrong with a timeout, and the mend. */
export function faultInTimeout(timeout: unknown): string | undefined {
  if (timeout === undefined || (typeof timeout === "number" && !Number.isNaN(timeout))) return;
  return `its timeout is ${format(timeout, 80)}. Pass a number of milliseconds.`;
}

function titleOf(name: unknown): string {
  return typeof name === "function" ? name.name || "<anonymous>" : String(name);
}

/** The options that the engine acts on, and passes down itself. */
function forEngine({ skip, todo, fails, retry, repeats, tags, concurrent }: Options): TestOptions {
  const options: TestOptions = { fails, repeats, tags: tags as string[] | undefined };
  if (skip || todo) options.skip = true;
  if (retry !== undefined) options.retry = countOf(retry);
  // Under the `compat` setting they run in turn.
  if (concurrent !== undefined && hasToolchain()) {
    options.concurrent = concurrent && (fileConfig.maxConcurrency || true);
  }
  return options;
}

function addNode(
  runner: Runner,
  kind: Kind,
  name: string,
  given: Options,
  fn: Callable | undefined,
  row: unknown[] | undefined,
  isSpread: boolean,
): void {
  const refuse = (fault: string): never =>
    tree.refuse(`declare the ${kind} ${format(name, 80)}`, fault);
  const misplaced = tree.faultInTiming() ?? faultInPlace();
  if (misplaced) refuse(misplaced);
  const parent = tree.group ?? root();
  const options = runner.completeOptions?.(kind, given, parent) ?? given;
  if (typeof options === "string") return refuse(options);
  // Jest itself passes over a group's timeout.
  const inherited = hasToolchain() ? undefined : declared.get(parent)?.timeout;
  const { only, timeout = inherited } = options;
  const own = forEngine(fn ? options : { ...options, skip: true });
  const fault = faultInTimeout(timeout) ?? faultInOptions(own) ?? (fn && faultInFunction(fn));
  if (fault) refuse(fault);

  if (kind === "case") {
    const task = fn ? runner.adaptCase(fn, timeout, row ?? [], isSpread) : nothing;
    // The body and each hook have their own timeouts, so Deno's is turned off.
    tree.declare(kind, name, { ...own, timeout: 0 }, task as Task, parent);
    const testCase = Object.assign(tree.queue.at(-1)!, { retriesInPlace: true });
    declared.set(testCase, options);
    if (only && !testCase.options.skip) collection.focused.add(testCase);
    return;
  }
  const group = tree.declare(kind, name, own, nothing, parent)!;
  declared.set(group, { ...options, timeout });
  collection.groups.push(group);
  if (only && !group.options.skip) collection.focused.add(group);
  if (!fn) return;
  if (runner.name === "vitest") {
    // Outside a table, Vitest gives a body its `test`.
    const body = taskOf(fn, undefined, row ?? [plainTest ??= makeDeclarer(runner, "case")]);
    return void collection.waiting.push([group, body]);
  }
  const result = tree.fill(group, taskOf(fn, undefined, row));
  // Jest 26 only warns.
  if (isBefore("jest", 27) && !isThenable(result)) return;
  if (isThenable(result)) refuse("its body is async, which Jest forbids. Use beforeAll().");
  if (result !== undefined) refuse("its body returns a value, which Jest forbids. Return nothing.");
}

/** Makes a function that declares a group or a case, with `forced` over its options. */
export function makeDeclarer(runner: Runner, kind: Kind, forced: Options = {}): Callable {
  const modified = (options: Options): Callable =>
    makeDeclarer(runner, kind, { ...forced, ...options });
  const declare = (name: string, args: unknown[], row?: unknown[], isFor = false): void => {
    const read = forced.todo && args.length === 0
      ? [{}, undefined] as const
      : forced.todo && runner.name === "jest" && hasToolchain()
      ? "Jest's todo takes only a name. Use skip to keep its function."
      : runner.readArguments(kind, args);
    if (typeof read === "string") tree.refuse(`declare the ${kind} ${format(name, 80)}`, read);
    const [options, fn] = read;
    const add = (): void =>
      addNode(runner, kind, name, { ...options, ...forced }, fn, row, !!row && !isFor);
    if (tree.group) add();
    else tree.declareInFile(add);
  };
  const overRows = (isFor: boolean): Callable =>
    tree.bind((table: unknown, ...cells: unknown[]) => {
      const action = `declare the table of ${kind}s`;
      if (!Array.isArray(table)) tree.refuse(action, `it is ${format(table, 80)}. Pass an array.`);
      const isTemplate = "raw" in table;
      // Those runners drop the space inside a heading too.
      const items = isTemplate ? readTemplate(table[0].replace(/\s/g, ""), cells) : table;
      if (typeof items === "string") tree.refuse(action, items);
      return tree.bind((name: unknown, ...args: unknown[]) => {
        // In the title of a `for`, a null row counts as having no value.
        const shown = isFor ? items.map((item) => item ?? undefined) : items;
        const rows = runner.readRows(titleOf(name), shown, isTemplate);
        if (typeof rows === "string") tree.refuse(action, rows);
        rows.forEach((row, i) => declare(row.title, args, isFor ? [items[i]] : row.args, isFor));
      });
    });

  const declarer = tree.bind((name: unknown, ...args: unknown[]) => declare(titleOf(name), args));
  Object.assign(declarer, { each: overRows(false) });
  if (runner.name === "vitest") {
    Object.assign(declarer, {
      for: overRows(true),
      skipIf: (condition: unknown) => modified(condition ? { skip: true } : {}),
      runIf: (condition: unknown) => modified(condition ? {} : { skip: true }),
    });
  }
  if (kind === "case") Object.assign(declarer, runner.testMembers?.(forced, modified));
  for (const [name, options] of Object.entries(runner.modifiers[kind])) {
    let chained: Callable | undefined;
    Object.defineProperty(declarer, name, {
      get: () => chained ??= modified(options),
      set: (value) => chained = value,
      enumerable: true,
      configurable: true,
    });
  }
  return closed(kind === "suite" ? "describe" : "test", declarer);
}
