// Which of the registered cases Deno will run. It does not say, but the command passes on the flags.

import { TEST_LOCATION } from "../runtime/deno_core.ts";
import { RegExp } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { registeredCases } from "../scope/scope.ts";
import { escapeName } from "./names.ts";
import { type Case, hasHooks } from "./tree.ts";

/** What Rust's and JavaScript's regular expressions read alike, if both accept it. */
const SHARED_SYNTAX =
  /^(?:[^\\[\](){}]|\\[dswbDSWB.*+?^$|()[\]{}\\/]|\\u\{[\da-f]+\}|\((?:\?:|(?!\?))|\)|\{\d+(?:,\d*)?\}|\[\^?(?:\w-\w|[\w .:|›])+\])*$/u;
/** Rust counts more characters as digits, spaces and letters. */
const CLASSES = /\\[dswb]/i;
const PLAIN_NAME = /^[ -~›]*$/;

/** Whether Deno's `--filter` lets a test of this name through, or nothing if that is not certain. */
export function passesFilter(filter: string, name: string): boolean | undefined {
  if (!filter.startsWith("/") || !filter.endsWith("/")) return name.includes(filter);
  const source = filter.replace(/^\/+|\/+$/g, "");
  if (!SHARED_SYNTAX.test(source) || (CLASSES.test(source) && !PLAIN_NAME.test(name))) return;
  try {
    return new RegExp(source, "su").test(name);
  } catch {
    return undefined;
  }
}

/** Notes what Deno was given for a case. A subclass that wraps its function may never call it. */
export function noteListed(testCase: Case, { name, ignore, only, fn }: Deno.TestDefinition): void {
  const matters = testCase.pool || testCase.onEnd || testCase.file || only || ignore ||
    commandSettings().schedule?.filter !== undefined;
  if (matters && TEST_LOCATION in fn) testCase.listed = { name: escapeName(name), ignore, only };
}

/**
 * Whether Deno will call a case's test, or nothing if that is not certain.
 * @param running A case that Deno has chosen, which tells whether `only` is in force.
 */
export function willRun({ listed, options, note }: Case, running: Case): boolean | undefined {
  if (options.skip || listed?.ignore || note?.isLeftOut) return false;
  const { schedule } = commandSettings();
  if (!schedule || !listed || !running.listed) return;
  if (!listed.only !== !running.listed.only) return false;
  return schedule.filter === undefined || passesFilter(schedule.filter, listed.name);
}

/** The file's cases that were registered after this one, or before it, nearest first. */
export function* neighboursOf({ index, file }: Case, direction: 1 | -1): Generator<Case> {
  for (let at = index! + direction; registeredCases[at]?.file === file; at += direction) {
    if (!registeredCases[at]) return;
    yield registeredCases[at] as Case;
  }
}

/** The cases that may overlap with this one and will run, in one direction. */
export function matesOf(testCase: Case, direction: 1 | -1): Case[] {
  const shared = testCase.group!.layers.findLast(hasHooks);
  const mates: Case[] = [];
  for (const other of neighboursOf(testCase, direction)) {
    const runs = willRun(other, testCase);
    if (runs === false) continue;
    const isAlike = other.pool === testCase.pool &&
      other.options.concurrent === testCase.options.concurrent &&
      other.group!.layers.findLast(hasHooks) === shared;
    if (!runs || !isAlike) break;
    mates.push(other);
  }
  return mates;
}
