// Rhum's tests check with node:assert, so that no part of Rhum vouches for itself.

import assert from "node:assert/strict";
import type { Run } from "./project.ts";

/** Fails unless the text holds each part. */
export function includes(text: string, ...parts: string[]): void {
  for (const part of parts) assert.ok(text.includes(part), `Missing: ${part}\nIn:\n${text}`);
}

/** Fails if the text holds any of the parts. */
export function lacks(text: string, ...parts: string[]): void {
  for (const part of parts) assert.ok(!text.includes(part), `Unwanted: ${part}\nIn:\n${text}`);
}

/** Fails unless the run was green, and printed each part. */
export function green(run: Run, ...parts: string[]): void {
  assert.equal(run.code, 0, run.all);
  includes(run.all, ...parts);
}

/** Fails unless the run was red, and printed each part. */
export function red(run: Run, ...parts: string[]): void {
  assert.notEqual(run.code, 0, run.all);
  includes(run.all, ...parts);
}

/** Fails unless the run logged just these words, in order. */
export function logged(run: Run, words: string): void {
  assert.deepEqual(run.log, words.split(/\s+/).filter(Boolean), run.all);
}

/** Returns what `fn` throws, having checked that its message holds each part. */
export function thrown(fn: () => unknown, ...parts: string[]): Error {
  try {
    fn();
  } catch (error) {
    // deno-lint-ignore no-control-regex
    includes((error as Error).message.replace(/\x1b\[\d+m/g, ""), ...parts);
    return error as Error;
  }
  assert.fail(`Nothing was thrown by ${fn}`);
}
