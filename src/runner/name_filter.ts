import { RegExp } from "../runtime/globals.ts";
import type { CommandSettings } from "../runtime/protocol.ts";
import { escapeName } from "./names.ts";
import type { Case } from "./tree.ts";

/** Whether Deno's filter would let a case through that was not asked for, say by its plan's name. */
export function isLookAlike(
  { name, group }: Case,
  fullName: string,
  { pattern, suite, testCase = name }: NonNullable<CommandSettings["filter"]>,
): boolean {
  const isInSuite = suite === undefined || group?.suites.some(({ path }) => path.at(-1) === suite);
  return !(isInSuite && name === testCase) && new RegExp(pattern, "u").test(escapeName(fullName));
}
