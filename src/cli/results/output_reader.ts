// deno-lint-ignore-file no-control-regex
// Reads the output of Deno's pretty reporter as it arrives, so that results can be shown at once. A
// test can print any of its lines, so what is read here is only provisional: see settle.ts.

import { stripAnsiCode } from "@std/fmt/colors";
import type { Message } from "../../runtime/messages.ts";
import type { SnapshotChange } from "../../runtime/protocol.ts";
import {
  type Cases,
  fileOfLabel,
  fileOfUrl,
  type Isolate,
  type Test,
  type Verdict,
} from "./cases.ts";
import { countsIn } from "./ending.ts";
import { MessageReader } from "./message_reader.ts";

const OUTPUT_START = /^-{7} (pre-test |post-test )?output -{7}$/;
const OUTPUT_END = /-{5} (pre-test |post-test )?output end -{5}$/;
const COLOURED_END =
  /(?:\x1b\[0m\x1b\[38;5;245m)?-{5} (?:pre-test |post-test )?output end -{5}(?:\x1b\[0m)?$/;
/** Under `--parallel`, Deno starts a result line before it ends the output, then starts it again. */
const FALSE_START = /(?:\x1b\[0m\x1b\[38;5;245m)?(?:\.\.?\/|\w+:\/\/)(?:(?! => ).)* => .* \.\.\.$/;
const RESULT = /^(.*) \.\.\.(?: (ok|FAILED|ignored|cancelled)((?: \([^()]*\)){0,2}))?$/s;
const RETRY = /^(.*?) \.\.\. retrying \(attempt \d+ failed\) /s;
const LABELLED = /^((?:\.\.?\/|\w+:\/\/).*?) => (.*)$/s;
const FILE_START = /^running \d+ tests? from (.*)/;
const UNCAUGHT = /^Uncaught error from (.*) FAILED$/;

/** A piece of Deno's output. Each `line` is Deno's own, in colour, with no line break. */
export type Event =
  | { type: "file"; isolate: Isolate; line: string }
  | { type: "fileEnd"; isolate: Isolate }
  /** `tail` is what follows the name. A test that is starting has only " ..." there. */
  | { type: "test"; test: Test; line: string; tail: string; phase: "start" | "retry" | "end" }
  /** Under `--parallel`, `name` holds those of the test and of the steps around this one. */
  | { type: "step"; isolate: Isolate; line: string; name?: string }
  | { type: "banner"; line: string }
  | { type: "output"; text: string }
  /** `crashed` is the isolate whose uncaught error the line tells of. */
  | { type: "other"; line: string; isolate?: Isolate; crashed?: Isolate };

/** How to read. */
export interface ReaderOptions {
  token: string;
  parallel: boolean;
  /** What the tests print is added to the record. */
  keepsOutput?: boolean;
  /** What they print gives no event. */
  hidesOutput?: boolean;
  onSnapshots?(snapshots: SnapshotChange[]): void;
}

/** Takes Deno's stdout in chunks of any size. */
export class OutputReader {
  /** The lines from the heading of the errors to the end, which can be read only as a whole. */
  readonly ending: string[] = [];
  /** The last line before those that looks like a summary. It is Deno's if the run had no errors. */
  summary?: string;
  /** What was printed outside any case, if that is kept. */
  output = "";
  readonly #messages: MessageReader;
  readonly #byId = new Map<string, Isolate>();
  /** The isolates that have had an uncaught error, and so may never say that they have ended. */
  readonly #crashed = new Set<Isolate>();
  /** Unless the files run in parallel, the one that is running, and its test. */
  #isolate?: Isolate;
  #running?: Test;
  /** Under `--parallel`, the isolate of a retry notice, which may run over several lines. */
  #retrying?: Isolate;
  #isInOutput = false;
  /** The start of an output section, held back until a test itself has printed something. */
  #banner?: string;
  /** Deno starts a section only for some output, so a line that would end an empty one is a test's. */
  #isEmpty = false;
  #partial = "";
  /** How much of the unfinished line has been passed on. */
  #passed = 0;

  constructor(
    private readonly cases: Cases,
    private readonly options: ReaderOptions,
    private readonly emit: (event: Event) => void,
  ) {
    this.#messages = new MessageReader(options.token, (message, id) => this.#take(message, id));
  }

  push(chunk: string): void {
    const pieces = chunk.split("\n");
    for (let i = 0; i < pieces.length - 1; i++) {
      const [line, passed] = [this.#partial + pieces[i], this.#passed];
      [this.#partial, this.#passed] = ["", 0];
      if (this.ending.length > 0) this.ending.push(line);
      else if (this.#isInOutput) this.#readOutput(line, passed);
      else this.#readLine(line);
    }
    this.#partial += pieces.at(-1);
  }

  /** Deno has paused mid-line: passes on the name of the running test, or its unfinished output. */
  idle(): void {
    const line = this.#partial;
    if (this.options.parallel || this.ending.length > 0) return;
    if (this.#isInOutput) {
      const end = this.#messages.startIn(line, false);
      if (end > this.#passed) this.#print(line.slice(this.#passed, end));
      this.#passed = Math.max(end, this.#passed);
    } else if (!this.#running && line.endsWith(" ...")) this.#readTest(line, line, this.#isolate);
  }

  /** Passes on what is left. */
  end(): void {
    const line = this.#partial;
    if (line && this.#isInOutput) {
      this.#print(line.slice(this.#passed, this.#messages.startIn(line, true)));
    } else if (line) this.push("\n");
    for (const isolate of this.cases.isolates.values()) {
      isolate.isCutShort = !isolate.hasEnded;
      this.#endFile(isolate);
    }
  }

  #take(message: Message, id: string): void {
    if (message.kind === "tests") {
      const isolate = this.cases.list(message);
      isolate.hasStarted = !this.#crashed.has(isolate);
      this.#byId.set(id, isolate);
      if (!this.options.parallel) this.#enter(isolate);
    } else if (message.kind === "end") {
      this.options.onSnapshots?.(message.snapshots);
      this.#endFile(this.cases.isolateOf(fileOfUrl(message.isolate)));
    } else {
      const test = this.#byId.get(id)?.tests[message.test];
      if (test && message.kind === "retry") test.retries++;
      if (test && message.kind === "time") test.ms = (test.ms ?? 0) + message.ms;
      if (test && message.kind === "output") test.record.output += message.text;
    }
  }

  #enter(isolate: Isolate): void {
    if (isolate === this.#isolate) return;
    if (this.#isolate) this.#endFile(this.#isolate);
    [this.#isolate, this.#running] = [isolate, undefined];
  }

  #endFile(isolate: Isolate): void {
    if (isolate.hasEnded) return;
    isolate.hasEnded = true;
    this.emit({ type: "fileEnd", isolate });
  }

  #print(text: string): void {
    if (!text) return;
    this.#keep(text);
    if (this.options.hidesOutput) return;
    if (this.#banner) this.emit({ type: "banner", line: this.#banner });
    this.#banner = undefined;
    this.emit({ type: "output", text });
  }

  #keep(text: string): void {
    if (!this.options.keepsOutput) return;
    if (this.#running) this.#running.record.output += text;
    else this.output += text;
  }

  #readOutput(line: string, passed: number): void {
    const start = this.#messages.startIn(line, true);
    const wasEmpty = this.#isEmpty;
    this.#isEmpty = false;
    if (start < line.length) {
      this.#print(line.slice(passed, start));
      return this.#messages.take(line.slice(start));
    }
    const plain = stripAnsiCode(line);
    // Deno leaves the output open when an uncaught error ends a file.
    if (UNCAUGHT.test(plain)) {
      this.#isInOutput = false;
      return this.#readLine(line);
    }
    if (!OUTPUT_END.test(plain) || (wasEmpty && line.search(COLOURED_END) === 0)) {
      return this.#print(`${line.slice(passed)}\n`);
    }
    const at = line.search(COLOURED_END);
    const before = at < 0 ? line : line.slice(0, at);
    this.#print((this.options.parallel ? before.replace(FALSE_START, "") : before).slice(passed));
    if (!this.#banner) this.emit({ type: "banner", line: at < 0 ? "" : line.slice(at) });
    [this.#isInOutput, this.#banner] = [false, undefined];
  }

  #readLine(line: string): void {
    // A test may have printed the end of its output, and a message may follow that.
    const start = this.#messages.startIn(line, true);
    if (start < line.length) return this.#messages.take(line.slice(start));
    const plain = stripAnsiCode(line);
    const { parallel } = this.options;
    const [, label, rest = plain] = parallel && LABELLED.exec(plain) || [];
    const isolate = label ? this.cases.isolates.get(fileOfLabel(label)) : this.#isolate;
    if ((label || !parallel) && this.#readTest(line, rest, isolate, label)) return;

    if (OUTPUT_START.test(plain)) {
      return void ([this.#isInOutput, this.#isEmpty, this.#banner] = [true, true, line]);
    }
    const file = !this.#running && !parallel && FILE_START.exec(plain)?.[1];
    if (file) {
      this.#enter(this.cases.isolateOf(fileOfLabel(file)));
      this.#isolate!.hasStarted = !this.#crashed.has(this.#isolate!);
      return this.emit({ type: "file", isolate: this.#isolate!, line });
    }
    if (plain === " ERRORS " && !this.#running && this.#haveAllEnded()) {
      return void this.ending.push(line);
    }
    if (countsIn(plain)) this.summary = plain;
    const failed = UNCAUGHT.exec(plain)?.[1];
    const crashed = failed ? this.cases.isolateOf(fileOfLabel(failed)) : undefined;
    if (crashed) this.#crashed.add(crashed);
    else if (this.#running && !OUTPUT_END.test(plain)) this.#keep(`${line}\n`);
    this.emit({ type: "other", line, isolate: this.#retrying, crashed });
  }

  #haveAllEnded(): boolean {
    return [...this.cases.isolates.values()].every((isolate) =>
      !isolate.isListed || isolate.hasEnded || this.#crashed.has(isolate)
    );
  }

  /** Reads a line about a test or a step, and says whether it was one. */
  #readTest(line: string, text: string, known: Isolate | undefined, label?: string): boolean {
    const [, last, verdict, notes = ""] = RESULT.exec(text) ?? [];
    const retried = RETRY.exec(text)?.[1];
    if (last === undefined && retried === undefined) return false;
    const isolate = known ?? (label ? this.cases.isolateOf(fileOfLabel(label)) : undefined);
    if (!isolate) return false;
    const running = this.#running;
    const isKnown = (name?: string): boolean =>
      running ? name === running.record.name : !!isolate.waiting.get(name!)?.length;
    const isRetry = retried !== undefined && !isKnown(last);
    const name = isRetry ? retried : last!;
    const isInner = label && !isolate.isListed && name.includes(" ... ");
    const test = running ? isKnown(name) && running : !isInner && this.cases.find(isolate, name);
    if (!test) {
      const isStep = !isRetry &&
        (label ? name.includes(" ... ") : running && name.startsWith("  "));
      if (isStep) this.emit({ type: "step", isolate, line, name: label && name });
      return !!isStep;
    }
    const phase = isRetry ? "retry" : verdict ? "end" : "start";
    // Deno's --quiet hides the isolate's messages, and with them its count of retries.
    if (isRetry && !isolate.isListed) test.retries++;
    if (phase === "end") {
      isolate.waiting.get(name)!.pop();
      test.verdict = verdict as Verdict;
      test.record.ms = millisecondsIn(notes);
    }
    this.#running = label || phase === "end" ? undefined : test;
    this.#retrying = label && isRetry ? isolate : undefined;
    const tail = line.slice(line.indexOf(`${name} ...`, label?.length) + name.length);
    this.emit({ type: "test", test, line, tail, phase });
    return true;
  }
}

const UNITS: Record<string, number> = { "µs": 0.001, ms: 1, s: 1000, m: 60_000 };

/** Reads the duration that ends a result, such as "(120µs)" or "(1m3s)". */
function millisecondsIn(notes: string): number {
  const parts = [...notes.slice(notes.lastIndexOf("(")).matchAll(/([\d.]+)(µs|ms|s|m)/g)];
  return parts.reduce((total, [, count, unit]) => total + Number(count) * UNITS[unit!]!, 0);
}
