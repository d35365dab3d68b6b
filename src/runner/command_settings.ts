import type { SharedFile } from "../cleanup/scope.ts";
import { escapeName } from "./names.ts";
import type { Case } from "./tree.ts";

/** What the `rhum` command tells the runner. It arrives as a preloaded global, so needs no permission. */
export interface CommandSettings {
  /** What joins the parts of a name, whatever `CI` says. */
  separator?: string;
  /** Deno filters by `pattern`, but only the runner can tell a suite's name from a look-alike. */
  filter?: { pattern: string; suite?: string; testCase?: string };
  /** The value of `--retry`. */
  retry?: number;
  /** Under `--no-isolate`, the file that is loading, or whose test is running. */
  sharedFile?: SharedFile;
  /** The runner's way to close that file's groups, before a test of another file starts. */
  leaveFile?: () => Promise<void>;
}

/** The key, for `Symbol.for`, that marks a hook of Rhum's own, which may serve a whole isolate. */
export const OWN_HOOK_KEY = "rhum.ownHook";

/** The key, for `Symbol.for`, of the global that holds the settings. */
export const SETTINGS_KEY = "rhum.command";

/** Under `--no-isolate`, fired after each file is imported. Its `detail` says whether it loaded. */
export const FILE_EVENT = "rhum:file";

/** Under a name flag, this ends the name of a top-level `it`, to tell it from a plain `Deno.test`. */
export const TOP_LEVEL_MARK = " ";

/** The settings of this run. Without the command, there are none. */
export function commandSettings(): CommandSettings {
  return Reflect.get(globalThis, Symbol.for(SETTINGS_KEY)) ?? {};
}

/** Whether Deno's filter would let a case through that was not asked for, say by its plan's name. */
export function isLookAlike(
  { name, group }: Case,
  fullName: string,
  { pattern, suite, testCase = name }: NonNullable<CommandSettings["filter"]>,
): boolean {
  const isInSuite = suite === undefined || group?.suites.some(({ path }) => path.at(-1) === suite);
  return !(isInSuite && name === testCase) && new RegExp(pattern, "u").test(escapeName(fullName));
}
