import { stripAnsiCode } from "@std/fmt/colors";
import { type LiveReport, print } from "../reports/live_report.ts";
import type { RunRecord } from "../results/record.ts";
import { type Recorder, withoutVerdict } from "../results/recorder.ts";
import type { DenoProcess } from "../system/deno_process.ts";
import { printError } from "../system/terminal.ts";

/** How long Deno must be silent, in milliseconds, before buffered output is shown. */
const PAUSE = 20;
/** How much of the end of stderr is kept, to explain a run that fails outside any test. */
const KEPT_ERRORS = 200_000;
const PROGRESS = /^(Check|Download|Initialize) /;

/** What to do with a Deno's output. */
export interface Following {
  /** Without it, the pretty reporter's output is not shown. Any other reporter's is shown as it is. */
  report?: LiveReport;
  isPretty: boolean;
  hidesProgress: boolean;
  /** No test runs, and the caller names the files that did not load. */
  isListing: boolean;
  readJunit(): string | undefined;
}

function withoutProgress(text: string): string {
  return text.split(/(?<=\n)/).filter((line) => !PROGRESS.test(stripAnsiCode(line))).join("");
}

/** Shows Deno's output as it comes, and gives its record when it has ended. */
export async function follow(
  deno: DenoProcess,
  recorder: Recorder,
  { report, isPretty, hidesProgress, isListing, readJunit }: Following,
): Promise<RunRecord> {
  let shown = "";
  recorder.onEvent = (event) => shown += report?.take(event) ?? "";
  const show = (): void => {
    print(shown);
    shown = "";
  };
  // The two pipes race, so stderr waits for a pause: "Test failed" must not precede the summary.
  let [errors, allErrors] = ["", ""];
  const showErrors = (): void => {
    printError(hidesProgress ? withoutProgress(errors) : errors);
    errors = "";
  };
  let timer: ReturnType<typeof setTimeout> | undefined;
  const awaitPause = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      recorder.reader.idle();
      show();
      // The errors are shown only when Deno has ended.
      if (recorder.reader.ending.length === 0 && !isListing) showErrors();
    }, PAUSE);
  };

  deno.stdout.on("data", (chunk: string) => {
    if (isPretty) recorder.reader.push(chunk);
    else shown = chunk;
    show();
    awaitPause();
  });
  deno.stderr.on("data", (chunk: string) => {
    errors += chunk;
    allErrors = (allErrors + chunk).slice(-KEPT_ERRORS);
    if (/Check|Download/.test(chunk) && !hidesProgress) showErrors();
    awaitPause();
  });
  const code = await deno.ended;
  clearTimeout(timer);
  const { record, ending, faults } = recorder.end(
    code,
    readJunit(),
    stripAnsiCode(withoutProgress(allErrors)),
  );
  shown += report?.end(record, recorder.reader.ending, ending) ?? "";
  show();
  if (isListing && record.errors.some(({ file }) => file)) errors = withoutVerdict(errors);
  showErrors();
  for (const fault of faults) printError(`error: ${fault}\n`);
  return record;
}
