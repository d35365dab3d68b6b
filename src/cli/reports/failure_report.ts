// Rewrites the details of one failure, as Deno prints them under ERRORS.

import { green, inverse, red, stripAnsiCode } from "@std/fmt/colors";
import { urlOfFrame } from "../../runtime/paths.ts";
import { type Frame, parseFrame } from "../../runtime/stack.ts";
import { markChanges } from "../../values/changed_text.ts";
import { shortPath } from "../system/paths.ts";
import { drawFailingLines, drawFrames } from "./stack_frames.ts";

/** How to draw. */
export interface ReportOptions {
  color: boolean;
  /** Keeps the frames of packages. */
  fullStacks?: boolean;
}

const STD_DIFF = /^( *) {4}\[Diff\] Actual \/ Expected$/;
const CHANGED = /^( *)[-+] /;
const CARET = /^\s*\^$/;
const PLACE = /\((file:\/\/\/.+?)(:\d+:\d+)\)/g;
/** How a file whose mocks were hoisted names an import, in V8's own messages. */
const NAMESPACE = /(?<![\w$])([\w$]*)\$import\d+(\.)?/g;
const HOISTED = /(?<=at (?:async )?)\$hoisted\d+ \((.*)\)$/;

/** A hoisted statement runs in a generated function, which generated code calls. */
function withoutPrologue(frames: string[]): string[] {
  const last = frames.findIndex((frame) => HOISTED.test(frame));
  return last < 0 ? frames : [...frames.slice(0, last), frames[last]!.replace(HOISTED, "$1")];
}

/** Deno indents a frame by at least four spaces. */
const frameOf = (line: string): Frame | undefined =>
  /^ {4}/.test(line) ? parseFrame(line) : undefined;

/** Rewrites the lines of Deno's ERRORS section. An error inside another is indented there. */
export function rewriteErrors(lines: readonly string[], options: ReportOptions): string[] {
  const plain: string[] = lines.map((line) => stripAnsiCode(line));
  const drawn: string[] = [];
  const add = (indent: string, block: readonly string[]): void => {
    for (const line of block) drawn.push(line && indent + line);
  };
  const leaveOneBlank = (): void => {
    while (drawn.length > 0 && stripAnsiCode(drawn.at(-1)!).trim() === "") drawn.pop();
    drawn.push("");
  };
  const endOf = (from: number, isInside: (line: string) => boolean): number => {
    while (from < plain.length && isInside(plain[from]!)) from++;
    return from;
  };
  const marked = (from: number, to: number, indent: string): string[] =>
    markChanges(
      plain.slice(from, to).map((line) => line.slice(indent.length)),
      options.color ? inverse : undefined,
    );

  for (let i = 0, end: number; i < lines.length; i = end) {
    const start = isQuote(plain, i) ? i + 2 : i;
    let indent: string | undefined;
    end = endOf(start, (line) => !!frameOf(line));
    if (end > start) {
      const frames = withoutPrologue(plain.slice(start, end));
      const source = drawFailingLines(frames.map((line) => frameOf(line)!));
      if (source.length > 0) leaveOneBlank();
      add(frameOf(frames[0]!)!.indent.slice(4), source.length > 0 ? [...source, ""] : []);
      add("", drawFrames(frames, options.fullStacks === true));
    } else if ((indent = STD_DIFF.exec(plain[i]!)?.[1]) !== undefined) {
      const first = endOf(i + 1, (line) => line.trim() === "");
      end = endOf(
        first,
        (line) => /^[-+ ] {3}/.test(line.slice(indent!.length)) && !frameOf(line),
      );
      leaveOneBlank();
      // std leaves two blank lines, and Deno's own snapshots one.
      add(indent, labelled(marked(first, end, indent), first - i > 2 ? "-" : "+"));
    } else if (
      !options.color && lines[i]!.includes("\x1b[7m") &&
      (indent = CHANGED.exec(plain[i]!)?.[1]) !== undefined
    ) {
      // The test marked a change in colour, which is about to be dropped.
      end = endOf(i, (line) => CHANGED.exec(line)?.[1] === indent);
      add(indent, marked(i, end, indent));
    } else {
      const line = /\b(Type|Reference)Error\b/.test(plain[i]!)
        ? lines[i]!.replace(NAMESPACE, (_, name, isRead) => isRead ? "" : name)
        : lines[i]!;
      drawn.push(line.replace(PLACE, (_, url, place) => `(${shortPath(urlOfFrame(url))}${place})`));
      end = i + 1;
    }
  }
  return drawn;
}

/** In Deno's and std's diffs only colour says which side is which, and their signs are opposite. */
function labelled(diff: string[], actual: "-" | "+"): string[] {
  const labels = actual === "-" ? ["- Actual", "+ Expected"] : ["- Expected", "+ Actual"];
  return [...labels, "", ...diff].map((line) =>
    line[0] === actual ? red(line) : /^[-+]/.test(line) ? green(line) : line
  );
}

/** Deno quotes the line of the first frame, whoever wrote it, and puts a caret at its column. */
function isQuote(lines: readonly string[], at: number): boolean {
  const [quote = "", caret = "", ...frames] = lines.slice(at, at + 12);
  return CARET.test(caret) && !/^[-+] /.test(quote) && !!frameOf(frames[0] ?? "") &&
    frames.some((frame) => frameOf(frame)?.column === caret.length);
}
