// Carries messages on a stdout that also has what a program prints, in lines that start with a token.

import { JSON } from "./globals.ts";

/** A subprocess may write to the same pipe, and POSIX keeps only 512 bytes in one piece. */
const PIECE = 450;

/** The lines that carry a message. Each must be written on its own. */
export function linesFor(message: object, token: string): string[] {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const json = JSON.stringify(message).replace(/[^ -~]/g, escape);
  const lines: string[] = [];
  for (let at = 0; at < json.length; at += PIECE) {
    lines.push(`${token}${at + PIECE < json.length ? "+" : "."}${json.slice(at, at + PIECE)}\n`);
  }
  return lines;
}

/** Makes a function that splits stdout into messages and printed text. `null` ends the input. */
export function messageReader<Message>(
  token: string,
  onMessage: (message: Message) => void,
  onText: (text: string) => void,
): (chunk: string | null) => void {
  let [partial, json] = ["", ""];
  return (chunk) => {
    if (chunk === null) return onText(partial.split(token)[0]!);
    const lines = chunk.split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    let text = "";
    for (const line of lines) {
      const [printed, piece] = line.split(token);
      text += piece === undefined ? `${line}\n` : printed;
      json += piece?.slice(1) ?? "";
      if (!piece?.startsWith(".")) continue;
      onText(text);
      onMessage(JSON.parse(json));
      text = json = "";
    }
    onText(text);
  };
}
