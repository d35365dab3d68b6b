import { Object } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { format } from "../../values/format.ts";
import { type Callable, isObject } from "../../values/kinds.ts";
import type { Options, Runner } from "../api/runner.ts";
import { adaptCase } from "./context.ts";
import { readRows } from "./titles.ts";

const OPTIONS = "timeout retry repeats skip only todo fails concurrent sequential".split(" ");
/** Cases always run in turn. */
const MODIFIERS = {
  skip: { skip: true },
  only: { only: true },
  todo: { todo: true },
  concurrent: {},
  sequential: {},
};

function readArguments(_: string, [first, second]: unknown[]): [Options, Callable] | string {
  const { project, runnerVersions } = commandSettings();
  const takesEitherOrder = (runnerVersions?.[project!.root] ?? 5) < 4;
  if (isObject(second) && !isObject(first) && takesEitherOrder) [first, second] = [second, first];
  if (isObject(second)) return "its options follow its function. Pass (name, options, fn).";
  if (!isObject(first)) {
    if (first === undefined && typeof second === "function") return [{}, second as Callable];
    return [{ timeout: second as number }, first as Callable];
  }
  const unknown = Object.keys(first).find((key) => !OPTIONS.includes(key));
  if (unknown) return `Rhum has no ${format(unknown)} option. Use ${OPTIONS.join(", ")}.`;
  const { concurrent: _concurrent, sequential: _sequential, ...options } = first;
  return [options, second as Callable];
}

/** Vitest's way to declare. */
export const runner: Runner = {
  name: "vitest",
  modifiers: { suite: MODIFIERS, case: { ...MODIFIERS, fails: { fails: true } } },
  readArguments,
  readRows,
  adaptCase,
  faultInEmpty: () => "it has no test. Add one, or mark it with .todo.",
};
