// Redraws the stack of one error: the user's failing lines, then the frames that tell something.

import { readFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { bold, cyan, gray, red } from "@std/fmt/colors";
import { OWN_SOURCE } from "../../runtime/own_source.ts";
import { sourceText } from "../../runtime/source_text.ts";
import { type Frame, parseFrame } from "../../runtime/stack.ts";
import { widthOf } from "../../values/changed_text.ts";
import { plural } from "../../values/format.ts";
import { shortPath } from "../system/paths.ts";

const CONTEXT = 2;
/** A line of source is cut to this, so that it fits the terminal with its number. */
const WIDTH = Math.max(process.stdout.columns || 128, 40) - 8;
const GENERATED = /^data:|\/rhum-\w+\/job\d+_test\.\w+$/;
const PACKAGE = /^.*\/(?:node_modules|deno\/npm\/[^/]+|npm\/registry\.[^/]+)\/((?:@[^/]+\/)?[^/]+)/;

/** Whose code a frame is in, unless it is the user's. */
function ownerOf(url: string | undefined): string | undefined {
  if (url === undefined || /^(ext|node):/.test(url)) return "the runtime";
  if (url.startsWith(OWN_SOURCE) || GENERATED.test(url)) return "rhum";
  if (url.startsWith("file:")) return PACKAGE.exec(url)?.[1];
  return /^https?:\/\/(?:jsr\.io\/(@[^/]+\/[^/]+)|([^/]+))/.exec(url)?.slice(1).join("");
}

function linesOf(url: string): string[] {
  try {
    return sourceText(readFileSync(fileURLToPath(url))).replace(/\r?\n$/, "").split(/\r\n?|\n/);
  } catch {
    // It is not a local file, or is gone.
    return [];
  }
}

/** The lines around a place, with a caret under it. */
function drawSource(url: string, line: number, column: number): string[] {
  const lines = linesOf(url);
  if (line > lines.length) return [];
  const expand = (text: string): string => text.replaceAll("\t", "  ").replace(/\p{Cc}/gu, " ");
  const before = expand(lines[line - 1]!.slice(0, column - 1));
  // A place far to the right is brought into view.
  const isHidden = before.length > WIDTH - 12 && expand(lines[line - 1]!).length > WIDTH;
  const start = isHidden ? before.length - WIDTH / 2 : 0;
  const cut = (text: string): string =>
    (start > 0 && text.length > start ? `…${text.slice(start + 1)}` : text.slice(start))
      .replace(new RegExp(`^(.{${WIDTH - 1}}).{2,}`, "su"), "$1…");
  const first = Math.max(line - CONTEXT, 1);
  const gutter = (label: string): string =>
    gray(`${label.padStart(String(line + CONTEXT).length)} |`);
  return lines.slice(first - 1, line + CONTEXT).flatMap((source, i) => {
    const text = `${gutter(String(first + i))} ${cut(expand(source))}`.trimEnd();
    if (first + i !== line) return `  ${text}`;
    const caret = " ".repeat(widthOf(before.slice(start))) + red(bold("^"));
    return [`${red(">")} ${text}`, `  ${gutter("")} ${caret}`];
  });
}

/** Whether a frame is in the user's own code. */
export function isUsers({ url }: Frame): boolean {
  return ownerOf(url) === undefined;
}

/** The source of the first of these frames that is the user's, if there is one to show. */
export function drawFailingLines(frames: readonly Frame[]): string[] {
  const frame = frames.find(isUsers);
  return frame ? drawSource(frame.url!, frame.line, frame.column) : [];
}

/** The frames, with short paths. Each run of frames in packages is folded, unless `keepsAll`. */
export function drawFrames(lines: readonly string[], keepsAll: boolean): string[] {
  const drawn: string[] = [];
  let folded: string[] = [];
  const { indent } = parseFrame(lines[0]!)!;
  const fold = (): void => {
    const owners = [...new Set(folded)].join(", ");
    // The frames from which Deno calls a test or a timer are not worth a line.
    if (folded.length > 0 && owners !== "the runtime") {
      drawn.push(gray(`${indent}… ${plural(folded.length, "frame")} in ${owners}`));
    }
    folded = [];
  };
  for (const frame of lines) {
    const { name: caller, isAsync, url, line, column } = parseFrame(frame)!;
    // This is V8's name for an anonymous function that has a `this`, as under rhum/bdd.
    const name = caller === "Object.<anonymous>" ? "" : caller;
    const owner = url === undefined || keepsAll ? undefined : ownerOf(url);
    if (owner) {
      folded.push(owner);
      continue;
    }
    fold();
    const place = url && cyan(`${shortPath(url)}:${line}:${column}`);
    const call = `${isAsync ? "async " : ""}${name ? `${name} (${place})` : place}`;
    drawn.push(place ? `${indent}at ${call}` : frame);
  }
  fold();
  return drawn;
}
