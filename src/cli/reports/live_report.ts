import process from "node:process";
import { stripAnsiCode } from "@std/fmt/colors";
import type { Ending } from "../results/ending.ts";
import type { Event } from "../results/output_reader.ts";
import type { RunRecord } from "../results/record.ts";

let onGitHub: boolean | undefined;

/** Draws one Deno's run as it goes. Each method returns the text to print. */
export interface LiveReport {
  take(event: Event): string;
  /** @param lines Deno's own, from the heading of its errors on. */
  end(record: RunRecord, lines: readonly string[], ending: Ending): string;
}

/** What every live report is told. */
export interface LiveOptions {
  color: boolean;
  fullStacks: boolean;
  parallel: boolean;
  /** Changes the names of files in Deno's own lines. */
  rename?: (text: string) => string;
}

/** Deno's own text, as the terminal is to get it. */
export function forTerminal(text: string, { color, rename }: LiveOptions): string {
  const renamed = rename?.(text) ?? text;
  return asText(color ? renamed : stripAnsiCode(renamed));
}

/** Whether this is a step of GitHub Actions. */
export function isOnGitHub(): boolean {
  return onGitHub ??= process.env.GITHUB_ACTIONS === "true";
}

/**
 * GitHub's runner obeys a line that starts with `::name::`, or holds `##[name]`. So there, a name or
 * message that looks like one gets a backslash.
 */
export function asText(text: string): string {
  if (!isOnGitHub()) return text;
  return text.replace(/^([^\S\r\n]*)(?=::[\w-]+(?: .*)?::)/gm, "$1\\")
    .replace(/##(?=\[[\w-]+[ \]])/g, "##\\");
}

/** A duration, as Deno prints one. */
export function duration(ms: number): string {
  if (ms < 1) return `${Math.round(ms * 1000)}µs`;
  if (ms < 1000) return `${Math.floor(ms)}ms`;
  const seconds = Math.floor(ms / 1000);
  return seconds < 60 ? `${seconds}s` : `${Math.floor(seconds / 60)}m${seconds % 60}s`;
}

/** Prints on stdout. */
export function print(text: string): void {
  if (text) process.stdout.write(text);
}
