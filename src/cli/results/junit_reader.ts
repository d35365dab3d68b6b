// Reads the JUnit report that Deno writes. It is a file of Deno's own, so no test's output reaches it.

import { stripAnsiCode } from "@std/fmt/colors";
import { fileOfLabel, type Verdict } from "./cases.ts";

const ENTRY =
  /<testcase name="([^"]*)" classname="([^"]*)"(?: time="([\d.]+)")? line="(\d+)" col="(\d+)">\s*(?:<(skipped|failure|error)\b[^>]*?(?:\/>|>([^<]*)))?/dg;
const CHARACTERS: Record<string, string> = { lt: "<", gt: ">", amp: "&", apos: "'", quot: '"' };
const VERDICTS: Record<string, Verdict> = {
  skipped: "ignored",
  failure: "FAILED",
  error: "cancelled",
};

/** A test or a step. A step's name starts with its parent's, and " > ". */
export interface Entry {
  name: string;
  location: { file: string; line: number; column: number };
  /** It is missing if the test was filtered out, or never reached. */
  verdict?: Verdict;
  ms: number;
  error?: string;
  /** Where its time stands in the report. */
  timeRange?: [number, number];
}

function unescape(text: string): string {
  return text.includes("&")
    ? text.replace(/&(\w+);/g, (all, name) => CHARACTERS[name] ?? all)
    : text;
}

/** The entries of a report. Each file's tests come before their steps. */
export function readJunit(xml: string): Entry[] {
  return Array.from(xml.matchAll(ENTRY), (match) => {
    const [, name, file, time, line, column, tag, text] = match;
    return {
      name: unescape(name!),
      location: { file: fileOfLabel(unescape(file!)), line: Number(line), column: Number(column) },
      verdict: time === undefined ? undefined : tag ? VERDICTS[tag] : "ok",
      ms: Math.round(Number(time ?? 0) * 1000),
      error: text && stripAnsiCode(unescape(text)).trimEnd(),
      timeRange: match.indices![3],
    };
  });
}
