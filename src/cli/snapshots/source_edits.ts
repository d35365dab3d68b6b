import type { InlineSnapshot } from "../../runtime/protocol.ts";
import { literalAt, readCall, type Span, Unsafe } from "./call_reader.ts";

/** A snapshot, and where its call is. Both count from 1. */
export interface Update extends InlineSnapshot {
  line: number;
  column: number;
}

/** What a template literal must escape: its own syntax, and invisible characters. */
const NEEDS_ESCAPE = /[`\\]|\$(?=\{)|(?![\n\t])[\p{Cc}\p{Cs}\u2028\u2029\ufeff]/gu;

function templateOf(text: string, indent: string, newline: string): string {
  const escaped = text.replace(
    NEEDS_ESCAPE,
    (char) =>
      "`\\$".includes(char)
        ? `\\${char}`
        : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  if (!escaped.includes("\n")) return `\`${escaped}\``;
  const inner = indent + (indent.includes("\t") ? "\t" : "  ");
  const lines = escaped.split("\n").map((line) => line && inner + line);
  return ["`", ...lines, `${indent}\``].join(newline);
}

/** The source with each snapshot written in. If one cannot be, an `Unsafe` names its line. */
export function applyUpdates(source: string, updates: Update[]): string {
  const lineStarts = [0, ...source.matchAll(/\r\n?|\n/g)]
    .map((match) => typeof match === "number" ? 0 : match.index + match[0].length);
  const edits = updates.map((update) => {
    try {
      return editFor(source, lineStarts, update);
    } catch (error) {
      if (error instanceof Unsafe) error.message = `on line ${update.line}, ${error.message}`;
      throw error;
    }
  }).sort((a, b) => a.start - b.start);
  return edits.map(({ start, text }, i) => source.slice(edits[i - 1]?.end ?? 0, start) + text)
    .join("") + source.slice(edits.at(-1)?.end ?? 0);
}

function editFor(source: string, lineStarts: number[], update: Update): Span & { text: string } {
  const { line, column, index, given } = update;
  const lineStart = lineStarts[line - 1] ?? source.length;
  const { open, args } = readCall(source, lineStart + column - 1);
  const old = args[index];
  const isAsCalled = given === undefined
    ? args.length === index && !args.some(({ start }) => source.startsWith("...", start))
    : args.length === index + 1 && literalAt(source, old!) === given;
  if (!isAsCalled) throw new Unsafe("the snapshot is not one literal, written in the call itself");

  const lineText = source.slice(lineStart, lineStarts[line]);
  const newline = (/\r\n?|\n/.exec(lineText) ?? /\r\n?|\n/.exec(source))?.[0] ?? "\n";
  const text = templateOf(update.text, /^[ \t]*/.exec(lineText)![0], newline);
  if (old) return { ...old, text };
  const at = args[0]?.end ?? open + 1;
  return { start: at, end: at, text: index > 0 ? `, ${text}` : text };
}
