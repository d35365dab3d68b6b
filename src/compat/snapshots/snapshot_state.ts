// What a custom matcher needs to take snapshots: Jest's `this.snapshotState`, and Vitest's `Snapshots`.

import { judgeInline } from "../../expect/matchers/inline_snapshots.ts";
import type { Chain, Verdict } from "../../expect/verdict.ts";
import { Object, Promise } from "../../runtime/globals.ts";
import type { Runner } from "../../runtime/protocol.ts";
import { snapshotsToWrite } from "../../snapshots/update_rule.ts";
import { closed } from "../api/unsupported.ts";
import { caseScope, countOther, matchEntry } from "./entries.ts";
import { snapshotFile } from "./snapshot_file.ts";
import { snapshotMatchers } from "./snapshot_matchers.ts";

/** What the matchers of `jest-snapshot` pass. */
interface Request {
  testName: string;
  received: unknown;
  isInline?: boolean;
  inlineSnapshot?: string;
}

function match(runner: Runner, { testName, received, isInline, inlineSnapshot }: Request): object {
  const file = snapshotFile(runner);
  if (!isInline) return matchEntry(file, received, testName);
  countOther(file);
  const actual = file.dialect.print(received);
  const { pass } = judgeInline({ isNot: false, promise: "" }, inlineSnapshot, 0, [actual]);
  const key = `${file.dialect.nameOf(caseScope().testCase)} 1`;
  return { pass, actual, expected: inlineSnapshot?.trim(), key, count: 1 };
}

const states: Partial<Record<Runner, object>> = {};

/** The part of a runner's snapshot state that libraries use. */
export function snapshotStateOf(runner: Runner): object {
  return states[runner] ??= closed("snapshotState", {
    _updateSnapshot: snapshotsToWrite() ? "all" : "none",
    expand: false,
    snapshotFormat: {},
    snapshotPath: undefined,
    // Libraries that keep files of their own count here, for the runner's summary.
    added: 0,
    matched: 0,
    unmatched: 0,
    updated: 0,
    match: (request: Request) => match(runner, request),
  });
}

/** Vitest's `Snapshots`. Each is called on the `this` of a custom matcher, and gives its result. */
export const customSnapshots: object = Object.fromEntries(
  ["toMatchSnapshot", "toMatchInlineSnapshot", "toMatchFileSnapshot"].map((name) => [
    name,
    function (this: Chain, received: unknown, ...args: unknown[]): object {
      const given = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
      const found = snapshotMatchers("vitest")[name]!.call(this, received, ...given);
      const resultOf = ({ pass, message }: Verdict): object => ({
        pass,
        message: () => message(""),
      });
      return "pass" in found ? resultOf(found) : Promise.resolve(found).then(resultOf);
    },
  ]),
);
