import type { Group } from "../../runner/tree.ts";
import { Error, Object } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { type Callable, isObject } from "../../values/kinds.ts";
import { makeDeclarer } from "../api/declarer.ts";
import { declared, fileConfig, type Options, type Runner } from "../api/runner.ts";
import { runnerVersion } from "../options.ts";
import { adaptCase } from "./adapters.ts";
import { Fixtures } from "./fixtures.ts";
import { arrangeHooks, makeViHooks } from "./hooks.ts";
import { optionsOfTags, tagsOf } from "./tags.ts";
import { readRows } from "./titles.ts";

const OPTIONS = "timeout retry repeats skip only todo fails concurrent sequential shuffle tags meta"
  .split(" ");
const MODIFIERS = {
  skip: { skip: true },
  only: { only: true },
  todo: { todo: true },
  concurrent: { concurrent: true },
  sequential: { concurrent: false },
};

function readArguments(_: string, [first, second]: unknown[]): [Options, Callable] | string {
  if (isObject(second) && !isObject(first) && runnerVersion() < 4) {
    [first, second] = [second, first];
  }
  if (isObject(second)) return "its options follow its function. Pass (name, options, fn).";
  if (!isObject(first)) {
    if (first === undefined && typeof second === "function") return [{}, second as Callable];
    return [{ timeout: second as number }, first as Callable];
  }
  const unknown = Object.keys(first).find((key) => !OPTIONS.includes(key));
  if (unknown) return `Rhum has no ${format(unknown)} option. Use ${OPTIONS.join(", ")}.`;
  const { sequential, ...options } = first;
  return [sequential ? { ...options, concurrent: false } : options, second as Callable];
}

/** A call's own options beat those of its tags, and these beat its group's. */
function completeOptions(kind: string, given: Options, parent: Group): Options | string {
  const inherited = declared.get(parent) ?? { concurrent: fileConfig.sequence?.concurrent };
  const tags = tagsOf(inherited, given);
  const ofTags = optionsOfTags(tags);
  if (typeof ofTags === "string") return ofTags;
  const { timeout, retry, shuffle } = inherited;
  // The engine passes `concurrent` down, and a group that named it again would overlap only itself.
  const concurrent = declared.has(parent) ? undefined : inherited.concurrent;
  const own = Object.entries(given).filter(([, value]) => value !== undefined);
  return {
    timeout,
    retry,
    shuffle,
    concurrent,
    ...kind === "case" && ofTags,
    ...Object.fromEntries(own),
    tags: tags.length > 0 ? tags : undefined,
    meta: { ...ofTags.meta, ...inherited.meta, ...given.meta },
  };
}

function testMembers(forced: Options, modified: (options: Options) => Callable): object {
  const fixtures = forced.fixtures as Fixtures | undefined;
  const describe = makeDeclarer(runner, "suite");
  function override(this: unknown, ...args: unknown[]): unknown {
    if (!fixtures) {
      throw new Error("Cannot override fixtures: this test has none. Use test.extend().");
    }
    fixtures.override(args);
    return this;
  }
  return {
    ...makeViHooks(fixtures),
    describe,
    suite: describe,
    extend: (...args: unknown[]) =>
      modified({ fixtures: (fixtures ?? new Fixtures()).extend(args) }),
    override,
    scoped: override,
  };
}

/** Vitest's way to declare. */
export const runner: Runner = {
  name: "vitest",
  modifiers: {
    suite: { ...MODIFIERS, shuffle: { shuffle: true } },
    case: { ...MODIFIERS, fails: { fails: true } },
  },
  readArguments,
  readRows,
  completeOptions,
  testMembers,
  adaptCase,
  arrangeHooks,
  faultInEmpty: () => "it has no test. Add one, or mark it with .todo.",
};
