import { isForeign } from "../../snapshots/foreign_snapshots.ts";
import { Reflect, String, Symbol } from "../../runtime/globals.ts";
import { FOREIGN_TEXT, PRINT_KEY } from "../../runtime/protocol.ts";
import { advance } from "../../snapshots/numbering.ts";
import { readSnapshotText } from "../../snapshots/stored_snapshots.ts";
import { currentScope, type KeyedCase, registeredCases, type Scope } from "../../scope/scope.ts";
import type { Entry } from "../../snapshots/update_rule.ts";
import { type Chain, describeTexts, type Matcher, Misuse, type Verdict } from "../verdict.ts";
import {
  askDeno,
  nameOfEntry,
  type SnapshotContext,
  storedIn,
} from "../../snapshots/deno_entries.ts";
import { fileUpdate, type Slot } from "../../snapshots/file_updates.ts";
import { demandReadable, readSubject, readThrown } from "./snapshot_subject.ts";
import { entryOf, withoutCrlf } from "../../snapshots/formats/texts.ts";

let isForeignFile: boolean | undefined;

/** Deno would take the file of Vitest or Jest for an empty one, and under `-u` replace it. */
function hasForeignFile({ testCase }: Scope): boolean {
  if (testCase?.file) return testCase.file.snapshots.has(FOREIGN_TEXT);
  try {
    return isForeignFile ??= isForeign(readSnapshotText() ?? "");
  } catch {
    // A page has no such file to read, and Deno itself reports one that is unreadable.
    return isForeignFile = false;
  }
}

function matchEntry(value: unknown, hint: string | undefined): Promise<Verdict> {
  const scope = currentScope();
  const context = scope?.context as SnapshotContext | undefined;
  if (!context) {
    throw new Misuse("It needs a running Rhum case. In a plain test, use t.assertSnapshot().");
  }
  if (!context.assertSnapshot) throw new Misuse("Snapshots need Deno 2.9.0 or later. Upgrade.");
  if (hasForeignFile(scope!)) {
    throw new Misuse(
      "Vitest or Jest wrote this test's .snap file. To use it, run the rhum command with the " +
        '"compat" setting. To start again in Rhum\'s format, delete it.',
    );
  }
  const key = hint ? `${context.name}: ${hint}` : context.name;
  const entry = entryOf(value, Reflect.get(context, Symbol.for(PRINT_KEY))?.bind(context));
  const slot = { key, ...advance(key, scope!) };
  const match = (entry: Entry): Promise<Verdict> => matchSlot(entry, slot, scope!);
  return "then" in entry ? entry.then(match) : match(entry);
}

async function matchSlot(entry: Entry, slot: Slot, scope: Scope): Promise<Verdict> {
  const { key, count, isRepeat } = slot;
  const { testCase } = scope;
  const context = scope.context as SnapshotContext;
  const missing = `Missing snapshot: ${key} ${count}`;
  const judge = (stored: string | undefined, complaint: string, mend?: string): Verdict => ({
    pass: entry.matches(stored),
    message: () => explain(entry.text, stored, complaint, mend, testCase),
  });

  const shared = testCase?.file?.snapshots;
  if (shared) return judge(shared.get(`${key} ${count}`), missing);
  const update = fileUpdate();
  update?.keepUnreached(scope);
  if (update && !mayCountItself(testCase)) {
    const held = update.offer(entry, slot, scope);
    return held ? judge(held.stored, missing, held.reason) : judge(entry.text, "");
  }
  const name = isRepeat ? nameOfEntry(context, key, count) : key;
  const complaint = await askDeno(context, name, entry.text);
  return complaint === undefined ? judge(entry.text, "") : judge(storedIn(complaint), complaint);
}

/** Calls of `t.assertSnapshot` take numbers too, and then only Deno knows which entry is next. */
function mayCountItself(testCase: KeyedCase | undefined): boolean {
  if (!testCase || testCase.options.fails) return false;
  const body = Reflect.get(testCase, "fn");
  if (testCase.options.retry) return String(body).includes("assertSnapshot");
  // A rest parameter, as in the wrapper of a table's row, adds nothing to the length.
  return body.length > 0 || !/^[^(]*\(\)/.test(String(body));
}

/** @param complaint The message if no snapshot is stored. */
function explain(
  text: string,
  stored: string | undefined,
  complaint: string,
  mend: string | undefined,
  testCase: KeyedCase | undefined,
): string {
  const notes = stored === undefined ? [complaint.trimEnd()] : [
    "Snapshot does not match.",
    describeTexts(text, withoutCrlf(stored)),
    mend ?? "To update it, run the tests with -u.",
  ];
  if (notes[0]!.startsWith("Missing")) notes.push(mend ?? "To write it, run the tests with -u.");
  const namesakes = registeredCases
    .filter(({ key, file }) => key === testCase?.key && file === testCase?.file).length;
  if (namesakes > 1) {
    notes.push(
      `${namesakes} cases have this name, so they swap snapshots when one is skipped or their ` +
        "order changes. Give each a name of its own.",
    );
  }
  return notes.join("\n\n");
}

/** The matchers on the snapshot files of the running case's test context. */
export const fileMatchers: Record<string, Matcher> = {
  toMatchSnapshot(this: Chain, received: unknown, ...args: unknown[]): Promise<Verdict> {
    demandReadable(received);
    return matchEntry(...readSubject(this, received, args, "hint"));
  },
  toThrowErrorMatchingSnapshot(this: Chain, received: unknown, hint: unknown): Promise<Verdict> {
    return matchEntry(...readThrown(this, received, hint, "hint"));
  },
};
