// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

import { Deno, JSON, Math, Uint8Array } from "../runtime/globals.ts";
import { ID_LENGTH, LINE_BYTES, type Message } from "../runtime/messages.ts";

/** Sends a message to the command. */
export type Tell = (message: Message) => void;

/** Makes the isolate's way to send messages. It holds on to all that a test might replace. */
export function makeMessenger(token: string): Tell {
  const { stringify } = JSON;
  const write = Deno.stderr.writeSync.bind(Deno.stderr);
  let hash = 0;
  for (const character of Deno.mainModule) {
    hash = Math.imul(hash ^ character.charCodeAt(0), 16777619);
  }
  const lead = token + (hash >>> 0).toString(16).padStart(ID_LENGTH, "0");
  const room = LINE_BYTES - lead.length - 2;
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

  return (message) => {
    const text = stringify(message).replace(/[^ -~]/g, escape);
    for (let at = 0; at < text.length; at += room) {
      const line = `${lead}${at + room < text.length ? "+" : "."}${text.slice(at, at + room)}\n`;
      const bytes = new Uint8Array(line.length);
      for (let i = 0; i < line.length; i++) bytes[i] = line.charCodeAt(i);
      for (let sent = 0; sent < bytes.length;) sent += write(bytes.subarray(sent));
    }
  };
}
