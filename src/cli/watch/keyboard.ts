// Reads keys between runs. During a run the terminal is as the user had it, and belongs to the tests.

import { readFileSync } from "node:fs";
import process from "node:process";

/** A filter that was typed. An empty one clears it. */
interface Filter {
  kind: "name" | "file";
  text: string;
}

/** What the user has asked for. */
export type Request = { kind: "all" | "failures" | "update" | "quit" | "interrupt" } | Filter;

/** The keys, as they are shown. */
export const KEYS =
  "a all | f failures | t filter by name | p filter by file | u update snapshots | q quit";

const [CTRL_C, CTRL_D, CTRL_U, CTRL_Z, ESCAPE] = ["\x03", "\x04", "\x15", "\x1a", "\x1b"];
const REQUESTS: Record<string, Request> = {
  a: { kind: "all" },
  f: { kind: "failures" },
  u: { kind: "update" },
  q: { kind: "quit" },
  [CTRL_D]: { kind: "quit" },
};
const PROMPTS = { name: "Name, or /pattern/", file: "Part of a path" };
/** One key: a whole escape sequence, such as an arrow's, or else one character. */
// deno-lint-ignore no-control-regex
const KEY = /\x1b[[O][\d;]*[^\d;]|[^]/gu;

/** A job in the background is stopped by the system if it touches the terminal. */
function isInForeground(): boolean {
  try {
    const [, , group, , , foreground] = readFileSync("/proc/self/stat", "utf8")
      .replace(/^.*\) /s, "").split(" ");
    return group === foreground || foreground === "-1";
  } catch {
    // Only Linux tells.
    return true;
  }
}

/** The terminal's keys. */
export class Keyboard {
  readonly #onRequest: (request: Request) => void;
  #isListening = false;
  #prompt?: Filter;

  constructor(onRequest: (request: Request) => void) {
    this.#onRequest = onRequest;
    if (!process.stderr.isTTY || !process.stdin.isTTY) return;
    process.on("exit", () => this.release());
    // A terminal that has hung up gives errors, and SIGHUP ends the session.
    process.stdin.on("error", () => {});
    process.stderr.on("error", () => {});
  }

  /** Starts to take keys, and tells whether there is a terminal to take them from. */
  listen(): boolean {
    if (!process.stderr.isTTY || !process.stdin.isTTY || !isInForeground()) return false;
    if (this.#isListening) return true;
    this.#isListening = true;
    process.stdin.setRawMode(true).setEncoding("utf8").on("data", this.#read).resume();
    return true;
  }

  /** Gives the terminal back. */
  release(): void {
    if (!this.#isListening) return;
    this.#isListening = false;
    this.#show(undefined);
    process.stdin.off("data", this.#read).pause();
    try {
      process.stdin.setRawMode(false);
    } catch {
      // The terminal is gone.
    }
  }

  readonly #read = (chunk: string): void => {
    for (const key of chunk.match(KEY) ?? []) {
      if (key === CTRL_C) this.#onRequest({ kind: "interrupt" });
      else if (key === CTRL_Z && process.platform !== "win32") this.#suspend();
      else if (this.#prompt) this.#type(key, this.#prompt);
      else if (key === "t" || key === "p") {
        this.#show({ kind: key === "t" ? "name" : "file", text: "" });
      } else if (Object.hasOwn(REQUESTS, key)) this.#onRequest(REQUESTS[key]!);
    }
  };

  #suspend(): void {
    this.release();
    // This returns once the job is resumed.
    process.kill(0, "SIGTSTP");
    this.listen();
  }

  #type(key: string, { kind, text }: Filter): void {
    if (key === "\r" || key === "\n") {
      this.#show(undefined);
      this.#onRequest({ kind, text });
    } else if (key === ESCAPE) this.#show(undefined);
    else if (key === CTRL_U) this.#show({ kind, text: "" });
    else if (key === "\x7f" || key === "\b") {
      this.#show({ kind, text: [...text].slice(0, -1).join("") });
    } else if (key >= " ") this.#show({ kind, text: text + key });
  }

  #show(prompt?: Filter): void {
    if (!prompt && !this.#prompt) return;
    this.#prompt = prompt;
    const line = prompt ? `${PROMPTS[prompt.kind]} (empty for all): ${prompt.text}` : "";
    process.stderr.write(`\r\x1b[K${line}`);
  }
}
