import process from "node:process";
import { stripAnsiCode } from "@std/fmt/colors";
import type { DenoProcess } from "../deno_process.ts";
import type { Rewriter } from "./rewriter.ts";

/** How long Deno must be silent, in milliseconds, before buffered output is shown. */
const PAUSE = 20;

/** Whether to keep colours on this stream. Deno itself keeps them even in a pipe. */
export function wantsColor(stream: { isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return !NO_COLOR && (stream.isTTY === true || (!!FORCE_COLOR && FORCE_COLOR !== "0"));
}

/** Prints text of Deno's on stderr. */
export function printError(text: string): void {
  if (text) process.stderr.write(wantsColor(process.stderr) ? text : stripAnsiCode(text));
}

/**
 * Shows Deno's output as it comes, and resolves to its exit code.
 * @param clearsScreen Deno clears the screen on a restart only if it writes to the terminal itself.
 */
export async function show(
  deno: DenoProcess,
  rewriter: Rewriter | undefined,
  clearsScreen: boolean,
): Promise<number> {
  // The two pipes race, so stderr waits for a pause: "Test failed" must not precede the summary.
  let errors = "";
  let timer: ReturnType<typeof setTimeout> | undefined;
  const print = (text = ""): void => void (text && process.stdout.write(text));
  const flushErrors = (): void => {
    if (clearsScreen && errors.includes("Restarting!")) {
      process.stderr.write("\x1b[H\x1b[2J\x1b[3J");
    }
    printError(errors);
    errors = "";
  };
  const awaitPause = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      print(rewriter?.idle());
      flushErrors();
    }, PAUSE);
  };

  deno.stdout.on("data", (chunk: string) => {
    print(rewriter ? rewriter.push(chunk) : chunk);
    awaitPause();
  });
  deno.stderr.on("data", (chunk: string) => {
    errors += chunk;
    if (/Check|Download|Restarting!|started\./.test(chunk)) flushErrors();
    awaitPause();
  });
  const code = await deno.ended;
  clearTimeout(timer);
  print(rewriter?.end());
  flushErrors();
  return code;
}
