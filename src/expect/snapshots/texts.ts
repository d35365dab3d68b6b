// The text to store for a value, and the older texts that still match it. All are made at once,
// since the value may change before the stored text is known.

import {
  fitsAroundFrames,
  inspectAroundFrames,
  inspectWithoutFrames,
  withStandIns,
} from "./deno_format.ts";
import { printAsJest, printWithFixedConfig } from "./jest_format.ts";

/** What one value gives for a snapshot file. */
export interface Entry {
  text: string;
  matches(stored: string | undefined): boolean;
}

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
  let hasOwnConfig = false;
  const text = printAsJest(value, () => hasOwnConfig = true);
  return [text, ...hasOwnConfig ? olderForm(() => printWithFixedConfig(value)) : []];
}

/** @param printInDeno In a page, has the test's isolate do the printing. */
export function entryOf(
  value: unknown,
  printInDeno?: (value: unknown) => Promise<string>,
): Entry | Promise<Entry> {
  let hasOwnConfig = false;
  const printed = new Map<unknown, string>();
  const print = (part: unknown): string =>
    printed.set(part, printAsJest(part, () => hasOwnConfig = true)).get(part)!;
  const shown = withStandIns(value, print);
  const older = hasOwnConfig ? olderForm(() => withStandIns(value, printWithFixedConfig)) : [];
  if (printInDeno) {
    return Promise.all([shown, ...older].map((each) => printInDeno(each)))
      .then((texts) => toEntry(texts[0]!, texts.map((text) => [text])));
  }

  const parts = inspectAroundFrames(shown);
  const forms = [parts, ...older.map((each) => [inspectWithoutFrames(each)])];
  // The oldest entries are Deno's own text: a mock is a function, and an error has its frames.
  if (!Object.is(shown, value)) {
    const reprint = (part: unknown): string => printed.get(part) ?? printAsJest(part);
    forms.push(...olderForm(() => inspectAroundFrames(withStandIns(value, reprint, true))));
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
