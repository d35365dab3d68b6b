// The lists that follow a run's summary.

import { escapeName, TREE_SEPARATOR } from "../../runner/names.ts";
import { plural } from "../../values/format.ts";
import type { CaseRecord, Result, RunRecord, Status } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { duration } from "./live_report.ts";

/** The full name of a case or a step, on one line. */
export function nameOf({ path, browser }: Result & { browser?: string }): string {
  return escapeName(path.join(TREE_SEPARATOR) + (browser ? ` (${browser})` : ""));
}

/** Its `path:line`. */
export function placeOf({ location: { file, line } }: Result): string {
  return escapeName(shownPath(file) + (line > 0 ? `:${line}` : ""));
}

/** Such as "3 passed | 0 failed | 1 skipped". */
export function countsOf({ cases, errors }: RunRecord): string {
  const statuses: Status[] = ["passed", "failed", "flaky", "skipped", "cancelled"];
  const counts = statuses.flatMap((status, i) => {
    const { length } = cases.filter((each) => each.status === status);
    return length > 0 || i < 2 ? `${length} ${status}` : [];
  });
  if (errors.length > 0) counts.push(`${plural(errors.length, "error")} outside any case`);
  return counts.join(" | ");
}

/** Names the cases that passed on a retry. */
export function flakyList(flaky: readonly CaseRecord[]): string {
  const lines = flaky.map((each) =>
    `  ${placeOf(each)}  ${nameOf(each)} (${each.attempts} attempts)\n`
  );
  return lines.length > 0 ? `\nPassed only on a retry:\n${lines.join("")}` : "";
}

/** Names the slowest of the cases that ran. */
export function slowestList({ cases }: RunRecord, count: number): string {
  const slowest = cases.filter(({ attempts }) => attempts > 0).sort((a, b) => b.ms - a.ms)
    .slice(0, count);
  const lines = slowest.map((each) => {
    // Whole seconds would not tell the slowest apart.
    const time = each.ms < 1000 ? duration(each.ms) : `${(each.ms / 1000).toFixed(2)}s`;
    return `  ${time.padStart(7)}  ${placeOf(each)}  ${nameOf(each)}\n`;
  });
  return lines.length > 0 ? `\nThe slowest cases:\n${lines.join("")}` : "";
}

/** The errors of a case, each with the case or step that threw it. */
export function errorsOf(each: CaseRecord): { title: string; result: Result; text: string }[] {
  const ofSteps = each.steps.flatMap((result) =>
    result.errors.map((text) => ({
      title: nameOf({ ...result, browser: each.browser }),
      result,
      text,
    }))
  );
  const own = each.errors.slice(0, each.errors.length - ofSteps.length)
    .filter((text) => ofSteps.length === 0 || !isAboutSteps(text))
    .map((text) => ({ title: nameOf(each), result: each, text }));
  const all = [...own, ...ofSteps.filter(({ text }) => !isAboutSteps(text))];
  if (all.length > 0) return all;
  return [{ title: nameOf(each), result: each, text: each.errors[0] ?? "The case failed." }];
}

/** Deno gives this in place of an error to whatever holds a step that failed. */
function isAboutSteps(text: string): boolean {
  return /^\d+ test steps? failed\.?$/.test(text);
}
