import process from "node:process";
import { stripAnsiCode } from "@std/fmt/colors";

/** Whether to keep colours on this stream. Deno itself keeps them even in a pipe. */
export function wantsColor(stream: { isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return !NO_COLOR && (stream.isTTY === true || (!!FORCE_COLOR && FORCE_COLOR !== "0"));
}

/** Prints text of Deno's on stderr. */
export function printError(text: string): void {
  if (text) process.stderr.write(wantsColor(process.stderr) ? text : stripAnsiCode(text));
}
