import { faultInOptions, OPTION_NAMES, type TestOptions } from "../runner/options.ts";
import type { HookKind } from "../runner/tree.ts";
import { Array, live, Object } from "../runtime/globals.ts";
import { format } from "../values/format.ts";
import { type Fields, isObject, nameOf } from "../values/kinds.ts";

const HOOKS: HookKind[] = ["beforeAll", "beforeEach", "afterEach", "afterAll"];
/** Options whose names a row of data may well have too. */
const COMMON_WORDS = ["use", "tags", "concurrent"];
const CONCURRENT_AS_DATA =
  'The field "concurrent" is passed over beside a name or fn. For the cases ' +
  "to overlap, write describe(name, { concurrent }, fn).";

/** What a call of `describe` or `it` asks for. */
export interface Declaration {
  name: string;
  fn: unknown;
  suite?: unknown;
  options?: TestOptions;
  hooks?: [HookKind, unknown][];
  /** What is wrong with the arguments, and the mend. */
  fault?: string;
}

/** Reads `[suite], [name], [options], [fn], [timeout]`. */
export function readArguments(args: readonly unknown[], takesHooks: boolean): Declaration {
  let at = 0;
  const take = (isNext: boolean): unknown => isNext ? args[at++] : undefined;
  const suite = take(isObject(args[0]) && typeof args[0].symbol === "symbol");
  // As in Jest, a class or function may stand for its name.
  const title = take(
    typeof args[at] === "string" ||
      (typeof args[at] === "function" && typeof args[at + 1] === "function"),
  );
  const fields = take(typeof args[at] !== "function") as Fields | undefined;
  const fn = take(true) ?? fields?.fn;
  const timeout = take(typeof args[at] === "number");

  const name = typeof title === "function"
    ? nameOf(title)
    : title ?? fields?.name ?? (typeof fn === "function" ? fn.name : "");
  const declaration: Declaration = { name: name as string, fn, suite: suite ?? fields?.suite };
  if (typeof name !== "string" || (fields !== undefined && !isObject(fields) && !title)) {
    declaration.fault = "its name is not a string. Pass a name first.";
  } else if (args.slice(at).some((extra) => extra !== undefined)) {
    declaration.fault = `${format(args.at(-1), 80)} follows its function. ` +
      "Pass (name, options, fn) or (name, fn, timeout).";
  } else if (fields !== undefined && (!isObject(fields) || Array.isArray(fields))) {
    declaration.fault = faultInOptions(fields);
  } else if (fields !== undefined || timeout !== undefined) {
    const { name: _name, fn: _fn, suite: _suite, ignore, ...options } = fields ?? {};
    if (timeout !== undefined) options.timeout = timeout;
    if (ignore) options.skip = ignore;
    declaration.hooks = (takesHooks ? HOOKS : []).flatMap((kind) => {
      const hooks = [options[kind] ?? []].flat();
      delete options[kind];
      return hooks.map((hook): [HookKind, unknown] => [kind, hook]);
    });
    // As in std, `it({ ...row, fn })` may hold the row's own data.
    if (fields?.fn !== undefined || fields?.name !== undefined) {
      for (const [key, value] of Object.entries(options)) {
        if (!isMeantAsOption(key, value, takesHooks)) delete options[key];
      }
    }
    declaration.options = options;
    declaration.fault = faultInOptions(options);
  }
  return declaration;
}

/** Whether a field names an option or hook, or is one typing slip away from one of the long names. */
function isMeantAsOption(key: string, value: unknown, isGroup: boolean): boolean {
  if (COMMON_WORDS.includes(key)) {
    if (faultInOptions({ [key]: value })) return false;
    if (key !== "concurrent" || value === false) return true;
    // Acting on a row's own `concurrent` would reorder its cases, and forbid them every spy.
    if (isGroup) live.console.warn(CONCURRENT_AS_DATA);
    return false;
  }
  return [...OPTION_NAMES, ...HOOKS].filter((name) => !COMMON_WORDS.includes(name)).some((name) =>
    name === key || (name.length > 6 && isOneSlipApart(name.toLowerCase(), key.toLowerCase()))
  );
}

/** One letter added, dropped or changed, or two neighbours swapped. */
function isOneSlipApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [x, y] = [a.slice(same), b.slice(same)];
  return x.slice(1) === y || x === y.slice(1) || x.slice(1) === y.slice(1) ||
    x === `${y[1]}${y[0]}${y.slice(2)}`;
}
