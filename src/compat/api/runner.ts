import type { Group } from "../../runner/tree.ts";
import { Error, Object } from "../../runtime/globals.ts";
import { commandSettings, fileDeclarations } from "../../runtime/protocol.ts";
import type { Callable } from "../../values/kinds.ts";

/** What a call of `describe` or `it` may set. */
export interface Options {
  skip?: boolean;
  todo?: boolean;
  only?: boolean;
  fails?: boolean;
  /** Milliseconds for the body alone. 0 is no limit. */
  timeout?: number;
  retry?: number;
  repeats?: number;
}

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
  /** Makes a case's function into what the engine calls. `row` is missing outside a table. */
  adaptCase(fn: Callable, timeout: number | undefined, row: unknown[] | undefined): Callable;
  /** What is wrong with a group that has no case, if anything. */
  faultInEmpty(group: Group): string | undefined;
}

/** What `vi.setConfig`, `jest.setTimeout` and `jest.retryTimes` set. */
export interface FileConfig {
  testTimeout?: number;
  hookTimeout?: number;
  allowOnly?: boolean;
  retry?: number;
}

/** The config of the file that is loading. */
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
