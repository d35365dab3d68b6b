import { stripAnsiCode } from "@std/fmt/colors";
import { addError, type RunRecord } from "../results/record.ts";
import type { DenoProcess } from "../system/deno_process.ts";
import { printError } from "../system/terminal.ts";

/** Follows a Deno that checks types beside the run. What it returns adds its errors to the record. */
export function startCheck(check: DenoProcess): (record: RunRecord) => Promise<void> {
  let errors = "";
  check.stdout.resume();
  check.stderr.on("data", (chunk: string) => errors += chunk);
  return async (record) => {
    const code = await check.ended;
    if (code === 0) return;
    printError(errors);
    addError(record, stripAnsiCode(errors).replace(/^Check .*\n/gm, ""), code);
  };
}
