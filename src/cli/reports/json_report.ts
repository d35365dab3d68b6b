// The file that `--json-path` asks for.

import { statSync } from "node:fs";
import { addError, emptyRecord, type Result, type RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { replaceFile } from "../system/replace_file.ts";

function jsonOf({ code, errors, cases }: RunRecord): string {
  const placeOf = ({ location: { file, line }, path }: Result): object => ({
    file: shownPath(file),
    line,
    path,
  });
  const endOf = ({ ms, errors }: Result): object => ({ ms: Number(ms.toFixed(3)), errors });
  const report = {
    version: 1,
    ok: code === 0,
    errors: errors.map(({ file, text }) => file ? `${shownPath(file)}: ${text}` : text),
    cases: cases.map((each) => ({
      ...placeOf(each),
      tags: each.tags,
      status: each.status,
      attempts: each.attempts,
      ...endOf(each),
      steps: each.steps.length === 0
        ? undefined
        : each.steps.map((step) => ({ ...placeOf(step), status: step.status, ...endOf(step) })),
      browser: each.browser,
    })),
  };
  return `${JSON.stringify(report, null, 2)}\n`;
}

/** Replaces the file whole. If it cannot, it gives the error to show. */
export function writeJson(path: string, record: RunRecord): string | undefined {
  try {
    // The report is written twice, and by a rename, so a stream or a device cannot take it.
    if (path === "-" || statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      throw new Error("it is not a regular file");
    }
    replaceFile(path, jsonOf(record));
  } catch (error) {
    const reason = (error as Error).message;
    return `Cannot write the JSON report to ${path}: ${reason}. Give --json-path another file.`;
  }
}

/** Writes the report of a run that has no results, for this reason. */
export function writeUnfinished(path: string, reason: string): string | undefined {
  return writeJson(path, addError(emptyRecord(), reason));
}

/** Replaces an earlier report when the command line is refused, and so has no parsed form. */
export function writeRefused(words: readonly string[], reason: string): void {
  for (const [i, word] of words.entries()) {
    if (word === "--") return;
    const path = word === "--json-path" ? words[i + 1] : /^--json-path=(.+)/s.exec(word)?.[1];
    if (path && !path.startsWith("-")) writeUnfinished(path, reason);
  }
}
