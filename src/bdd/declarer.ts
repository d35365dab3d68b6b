// `describe` and `it`, and the modifiers that chain on them.

import { faultInFunction, faultInParameters } from "../runner/callback_faults.ts";
import { withRow } from "../runner/calls.ts";
import type { TestOptions } from "../runner/options.ts";
import { Math, Object } from "../runtime/globals.ts";
import { format } from "../values/format.ts";
import { type Callable, isThenable } from "../values/kinds.ts";
import { type Declaration, readArguments } from "./arguments.ts";
import { declare, type Kind, tree } from "./suite_tree.ts";
import { readTable, titleOf } from "./tables.ts";

const SKIP: TestOptions = { skip: true };

/** Makes a function that declares a group or a case, with `forced` over its options. */
export function makeDeclarer(kind: Kind, forced?: TestOptions): Callable {
  const modified = (options?: TestOptions): Callable =>
    makeDeclarer(kind, { ...forced, ...options });
  const read = (args: unknown[]): Declaration => readArguments(args, kind === "suite");

  const declarer = tree.bind((...args: unknown[]) => declare(kind, read(args), forced));
  const members = {
    skipIf: tree.bind((...args: unknown[]) => modified(holds("skipIf", args) ? SKIP : undefined)),
    runIf: tree.bind((...args: unknown[]) => modified(holds("runIf", args) ? undefined : SKIP)),
    todo: tree.bind((...args: unknown[]) => {
      const declaration = read(args);
      declare(kind, { ...declaration, fn: declaration.fn ?? (() => {}) }, SKIP);
    }),
    each: tree.bind((table: unknown, ...cells: unknown[]) => {
      const rows = readTable(table, cells);
      if (typeof rows === "string") tree.refuse(`declare the table of ${kind}s`, rows);
      const markUsed = tree.expectCall(
        `declare the table of ${kind}s`,
        "it was given no title and function. Write .each(rows)(title, fn).",
      );
      return tree.bind((...args: unknown[]) => {
        markUsed();
        declareRows(kind, rows, read(args), forced);
      });
    }),
  };
  const flags: Record<string, TestOptions> = { only: { only: true }, skip: SKIP, ignore: SKIP };
  if (kind === "case") flags.fails = flags.failing = { fails: true };
  for (const [name, options] of Object.entries(flags)) {
    let chained: Callable | undefined;
    Object.defineProperty(declarer, name, {
      get: () => chained ??= modified(options),
      enumerable: true,
    });
  }
  return Object.assign(declarer, members);
}

/** Reads the argument of `skipIf` or `runIf`. */
function holds(modifier: string, args: unknown[]): boolean {
  if (args.length !== 1) {
    tree.refuse(
      `call ${modifier}() with ${args.length} arguments`,
      `it takes only the condition. Write .${modifier}(condition)(name, fn).`,
    );
  }
  const [condition] = args;
  // A function or a promise is always truthy, and would skip a case for good.
  if (typeof condition !== "function" && !isThenable(condition)) return !!condition;
  tree.refuse(
    `use ${format(condition, 80)} as a condition`,
    "it is always truthy. Call or await it first, or pass a boolean.",
  );
}

function declareRows(
  kind: Kind,
  rows: unknown[][],
  declaration: Declaration,
  forced: TestOptions | undefined,
): void {
  const fn = declaration.fn as Callable;
  const isChecked = kind === "case" &&
    !(forced?.skip || declaration.options?.skip || tree.isSkipping);
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const fault = declaration.fault ?? faultInFunction(fn) ??
    (isChecked ? faultInParameters(fn, width) : undefined);
  if (fault) tree.refuse(`declare the table of ${kind}s`, fault);
  rows.forEach((row, index) => {
    const name = titleOf(declaration.name, row, index);
    declare(kind, { ...declaration, name, fn: withRow(fn, row, false) }, forced);
  });
}
