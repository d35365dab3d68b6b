// The text to store for a value, and the older texts that still match it. All are made at once,
// since the value may change before the stored text is known.

import { Map, Object, Promise } from "../../runtime/globals.ts";
import type { Entry } from "../update_rule.ts";
import { fitsAroundFrames, inspectAroundFrames, withStandIns } from "./deno_format.ts";
import { Revealing } from "./hidden_state.ts";
import { printAsJest, printWithFixedConfig } from "./jest_format.ts";

/** None if it throws, as a serializer that relies on its settings does: no such text was stored. */
function olderForm<T>(make: () => T): T[] {
  try {
    return [make()];
  } catch {
    return [];
  }
}

/** The texts that match in an inline snapshot. The first is the one to write. */
export function inlineTexts(value: unknown): string[] {
  return inMostDetail((revealing) => inlineTextsWith(value, revealing));
}

/** A getter may lead to something that cannot be printed. The value is then printed without it. */
function inMostDetail<T>(print: (revealing: Revealing) => T): T {
  const revealing = new Revealing("all");
  try {
    return print(revealing);
  } catch (error) {
    if (!revealing.hasOptional) throw error;
    return print(new Revealing("required"));
  }
}

function inlineTextsWith(value: unknown, revealing: Revealing): string[] {
  let hasOwnConfig = false;
  const text = printAsJest(value, () => hasOwnConfig = true, { revealing });
  const older = { revealing: new Revealing("required") };
  return [
    text,
    ...revealing.hasOptional ? olderForm(() => printAsJest(value, undefined, older)) : [],
    ...hasOwnConfig ? olderForm(() => printWithFixedConfig(value, older)) : [],
  ];
}

/** @param printInDeno In a page, has the test's isolate do the printing. */
export function entryOf(
  value: unknown,
  printInDeno?: (value: unknown) => Promise<string>,
): Entry | Promise<Entry> {
  return inMostDetail((revealing) => entryWith(value, revealing, printInDeno));
}

function entryWith(
  value: unknown,
  revealing: Revealing,
  printInDeno?: (value: unknown) => Promise<string>,
): Entry | Promise<Entry> {
  let hasOwnConfig = false;
  const required = new Revealing("required");
  const printed = new Map<unknown, string>();
  const print = (part: unknown): string =>
    printed.set(part, printAsJest(part, () => hasOwnConfig = true, { revealing })).get(part)!;
  const reprint = (part: unknown): string =>
    (revealing.hasOptional ? undefined : printed.get(part)) ??
      printAsJest(part, undefined, { revealing: required });
  const printFixed = (part: unknown): string => printWithFixedConfig(part, { revealing: required });
  const shown = withStandIns(value, print, revealing);
  const older = [
    ...revealing.hasOptional ? olderForm(() => withStandIns(value, reprint, required)) : [],
    ...hasOwnConfig ? olderForm(() => withStandIns(value, printFixed, required)) : [],
  ];
  if (printInDeno) {
    return Promise.all([shown, ...older].map((each) => printInDeno(each)))
      .then((texts) => toEntry(texts[0]!, texts.map((text) => [text])));
  }

  const parts = inspectAroundFrames(shown);
  const forms = [parts, ...older.map(inspectAroundFrames)];
  // The oldest entries are Deno's own text: a mock is a function, and an error has its frames.
  if (!Object.is(shown, value)) {
    forms.push(
      ...olderForm(() => inspectAroundFrames(withStandIns(value, reprint, required, true))),
    );
  }
  return toEntry(parts.join(""), forms);
}

/** An entry of several lines as it was written, if its file now has CRLF. */
export function withoutCrlf(stored: string): string {
  return stored.replace(/^\n([^]*)\r$/, "$1").replaceAll("\r\n", "\n");
}

function toEntry(text: string, forms: string[][]): Entry {
  const matches = (stored: string | undefined): boolean =>
    stored === text ||
    (stored !== undefined && forms.some((parts) => fitsAroundFrames(withoutCrlf(stored), parts)));
  return { text, matches };
}
