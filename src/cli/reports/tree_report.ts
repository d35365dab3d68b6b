// The default report: Deno's own, with a heading for each group, and the user's lines in each failure.

import { TREE_SEPARATOR } from "../../runner/names.ts";
import type { Ending } from "../results/ending.ts";
import type { Test } from "../results/cases.ts";
import type { Event } from "../results/output_reader.ts";
import type { RunRecord } from "../results/record.ts";
import { rewriteErrors } from "./failure_report.ts";
import { duration, forTerminal, type LiveOptions, type LiveReport } from "./live_report.ts";
import { ParallelBuffer } from "./parallel_buffer.ts";
import { Tree } from "./tree.ts";

const STARTED = " ...";

/** Draws a tree, or with `isFlat` leaves each test's line as it is. */
export class TreeReport implements LiveReport {
  readonly #trees = new Map<string, Tree>();
  readonly #buffer = new ParallelBuffer();
  /** The test whose line has been started, and awaits its result. */
  #open?: Test;

  constructor(private readonly options: LiveOptions, private readonly isFlat: boolean) {}

  take(event: Event): string {
    if (event.type === "fileEnd") return this.#buffer.finish(event.isolate.file);
    const open = this.#open;
    this.#open = undefined;
    if (event.type === "test" && event.test === open) {
      if (event.phase !== "start") return this.#line(withOwnTime(event).slice(STARTED.length));
      this.#open = open;
      return "";
    }
    return (open ? "\n" : "") + this.#draw(event);
  }

  end(_: RunRecord, lines: readonly string[], { errorLines }: Ending): string {
    const errors = rewriteErrors(lines.slice(0, errorLines + 1), this.options);
    const rest = [...errors, ...lines.slice(errorLines + 1)].map((line) => `${line}\n`).join("");
    return (this.#open ? "\n" : "") + this.#buffer.flush() + forTerminal(rest, this.options);
  }

  #draw(event: Exclude<Event, { type: "fileEnd" }>): string {
    const { parallel } = this.options;
    if (event.type === "output") return event.text;
    if (event.type === "banner" || event.type === "file") return this.#line(event.line);
    if (event.type === "other") {
      if (event.isolate) return this.#buffer.add(event.isolate.file, this.#line(event.line));
      return (event.line === "" ? this.#buffer.flush() : "") + this.#line(event.line);
    }
    if (event.type === "step") {
      const { isolate: { file }, name, line } = event;
      if (name === undefined) {
        return this.#line((this.isFlat ? "" : this.#treeOf(file).indent) + line);
      }
      const tail = line.slice(line.indexOf(name) + name.length);
      return this.#buffer.add(file, this.#line(this.#title(file, name, line, tail) + tail));
    }
    const { test, line, tail, phase } = event;
    const text = this.#title(test.isolate.file, test.record.name, line, tail) + withOwnTime(event);
    if (parallel) return this.#buffer.add(test.isolate.file, this.#line(text));
    if (phase !== "start") return this.#line(text);
    this.#open = test;
    return forTerminal(text, this.options);
  }

  /** What comes before a line's `tail`. Under `--parallel`, a test in no group keeps its file's name. */
  #title(file: string, name: string, line: string, tail: string): string {
    const drawn = this.isFlat ? undefined : this.#treeOf(file).draw(name);
    return drawn && name.includes(TREE_SEPARATOR) ? drawn : line.slice(0, -tail.length);
  }

  #treeOf(file: string): Tree {
    if (!this.#trees.has(file)) this.#trees.set(file, new Tree());
    return this.#trees.get(file)!;
  }

  #line(text: string): string {
    return forTerminal(`${text}\n`, this.options);
  }
}

/** Deno times the test of a concurrent case, which only waits for it. */
function withOwnTime({ test, tail, phase }: Event & { type: "test" }): string {
  if (test.ms === undefined || phase !== "end") return tail;
  return tail.replace(/\([^()]*\)(?=[^()]*$)/, `(${duration(test.ms)})`);
}
