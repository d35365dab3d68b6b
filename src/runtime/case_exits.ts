// In a case, `Deno.exit(3)` throws, and leaves an exit code for which Deno fails the case. That is
// right if the code under test swallowed the error, but not if an assertion asked for it.

import { deno } from "./deno_core.ts";
import { Error } from "./globals.ts";
import { fromCaller, stackAbove } from "./stack.ts";

/** The frames of std's and Node's assertions that wait for a throw. They cannot call `expectThrown`. */
const CATCHING_ASSERT = /^ +at (async )?(\w+\.)?(assertThrows|assertRejects|(get|waitFor)Actual) /m;

/** The running case's exits, and whether an assertion has received the error of each. */
let exits: { error: Error; code: number; isExpected: boolean; owner?: object }[] = [];

/**
 * Refuses an exit as Deno would, but without firing `unload` in the middle of the file.
 * @param owner Set for a case that overlaps others, whose code must wait for its own test.
 */
export function refuseExit(code: number, callee: object, owner?: object): never {
  const error = new Error(`Test case attempted to exit with exit code: ${code}`);
  const isExpected = CATCHING_ASSERT.test(stackAbove(callee, Infinity));
  exits[exits.length] = { error, code, isExpected, owner };
  if (!owner) deno.exitCode = code;
  throw fromCaller(error, callee);
}

/** Notes that an assertion has received this value. */
export function expectThrown(value: unknown): void {
  for (let i = 0; i < exits.length; i++) exits[i]!.isExpected ||= exits[i]!.error === value;
}

/** At the end of a case, leaves an exit's code for Deno only if nothing else accounts for the exit. */
export function settleExits(hasFailed: boolean, owner?: object): void {
  if (exits.length === 0) return;
  const made = exits.filter((exit) => exit.owner === owner);
  exits = exits.filter((exit) => exit.owner !== owner);
  // The case may have set a code of its own since.
  if (made.length === 0 || deno.exitCode !== (owner ? 0 : made.at(-1)!.code)) return;
  const swallowed = made.findLast(({ code, isExpected }) => code !== 0 && !isExpected);
  // After a failure Deno keeps the code, and would fail the next test for it.
  deno.exitCode = hasFailed ? 0 : swallowed?.code ?? 0;
}
