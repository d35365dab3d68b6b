import { type CaseResult, RhumRunner } from "rhum";

/** Prints a line of JSON for each case, as a dashboard might take it. */
export class ReportingRunner extends RhumRunner {
  protected override onCaseEnd({ path, tags, status, ms }: CaseResult): void {
    console.log(JSON.stringify({ name: path.at(-1), tags, status, ms: Math.round(ms) }));
  }
}
