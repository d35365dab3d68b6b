import type { Group } from "../../runner/tree.ts";
import { Error, Object, WeakMap } from "../../runtime/globals.ts";
import { commandSettings, fileDeclarations } from "../../runtime/protocol.ts";
import type { Callable } from "../../values/kinds.ts";
import type { JestOptions, VitestOptions } from "../options.ts";

/** What a call of `describe` or `it` may set. */
export interface Options {
  skip?: boolean;
  todo?: boolean;
  only?: boolean;
  fails?: boolean;
  /** Milliseconds for the body alone. 0 is no limit. */
  timeout?: number;
  retry?: Retry;
  repeats?: number;
  concurrent?: boolean;
  shuffle?: boolean;
  tags?: string | readonly string[];
  meta?: object;
  /** Those of Vitest's `test.extend`. */
  fixtures?: object;
}

/** How often a failing case is tried again. */
export type Retry = number | {
  count?: number;
  /** Milliseconds before each new try. */
  delay?: number;
  /** Which errors allow one. From a config, a pattern comes as its source and flags. */
  condition?: RegExp | ((error: Error) => boolean) | [source: string, flags: string];
};

/** The options of each case and group, with those that it inherits. */
export const declared: WeakMap<object, Options> = new WeakMap();

/** One case or group that a table asks for. */
export interface Row {
  title: string;
  args: unknown[];
}

/** What differs between Vitest's and Jest's ways to declare. */
export interface Runner {
  readonly name: "vitest" | "jest";
  /** The properties that chain on `describe` and `it`, and the options that they set. */
  readonly modifiers: Record<"suite" | "case", Record<string, Options>>;
  /** Reads what follows the name, or says what is wrong with it. */
  readArguments(kind: "suite" | "case", args: unknown[]): [Options, Callable | undefined] | string;
  /** Reads a table, or says what is wrong with it. */
  readRows(title: string, table: unknown[], isTemplate: boolean): Row[] | string;
  /** Adds to the options that a call gives, or says what is wrong with them. */
  completeOptions?(kind: "suite" | "case", given: Options, parent: Group): Options | string;
  /** More members for a function that declares cases. `modified` makes one with other options. */
  testMembers?(forced: Options, modified: (options: Options) => Callable): object;
  /**
   * Makes a case's function into what the engine calls.
   * @param row Its first arguments.
   * @param isSpread It is from `.each`, and so gets no context.
   */
  adaptCase(fn: Callable, timeout: number | undefined, row: unknown[], isSpread: boolean): Callable;
  /** Puts the hooks of a file's groups in their order. The first group is the file's own. */
  arrangeHooks?(groups: Group[]): void;
  /** What is wrong with a group that has no case, if anything. */
  faultInEmpty(group: Group): string | undefined;
}

/** The project's options, with what `vi.setConfig`, `jest.setTimeout` and `jest.retryTimes` set. */
export type FileConfig = Omit<VitestOptions, "retry"> & JestOptions & { retry?: Retry };

/** The config of the file that is loading or running. */
export const fileConfig: FileConfig = {};

/** Changes it, for this file alone. */
export function configure(changes: FileConfig): void {
  fileDeclarations().change(() => {
    const before = Object.keys(changes).map((key) => [key, fileConfig[key as keyof FileConfig]]);
    Object.assign(fileConfig, changes);
    return () => Object.assign(fileConfig, Object.fromEntries(before));
  });
}

/** The timeout of a case that names none. */
export function defaultTimeout({ testTimeout }: FileConfig): number {
  return testTimeout ?? commandSettings().project?.timeout ?? 5000;
}

/** Throws unless the command runs this file with that runner's settings. */
export function requireCommand(name: Runner["name"]): void {
  if (commandSettings().project?.compat === name) return;
  throw new Error(
    `Cannot import rhum/${name}: it needs the rhum command, with "rhum": { "compat": "${name}" } ` +
      "in deno.json. Run `npx rhum --init`, and then `npx rhum` in place of `deno test`.",
  );
}
