// The tests of one Deno, from their isolates' lists to their results.

import { fileURLToPath } from "node:url";
import { escapeName, FLAT_SEPARATOR, TREE_SEPARATOR } from "../../runner/names.ts";
import type { Message } from "../../runtime/messages.ts";
import { TOP_LEVEL_MARK } from "../../runtime/protocol.ts";
import { framesIn } from "../../runtime/stack.ts";
import { absolutePath } from "../system/paths.ts";
import type { CaseRecord, Location, RunRecord } from "./record.ts";

/** Deno's word for how a test ended. */
export type Verdict = "ok" | "FAILED" | "ignored" | "cancelled";

/** A test, with what is needed only to settle its result. */
export interface Test {
  readonly record: CaseRecord;
  /** Its name, file, line and column as Deno has them. It is missing if no isolate listed the test. */
  readonly key?: string;
  readonly isolate: Isolate;
  readonly isOwn?: boolean;
  readonly only?: boolean;
  readonly repeats?: number;
  /** It stands for a failure of its file. */
  readonly failsFile?: boolean;
  /** As its line gave it. A test can print such a line, so the JUnit report has the last word. */
  verdict?: Verdict;
  retries: number;
  /** Its own duration, if it ran ahead of its test. */
  ms?: number;
}

/** One of Deno's test modules: a file, or a generated module that loads several. */
export interface Isolate {
  readonly file: string;
  readonly tests: Test[];
  /** By name, those that have no result yet, last first. */
  readonly waiting: Map<string, Test[]>;
  isListed: boolean;
  /** Deno came to its tests with no uncaught error. */
  hasStarted?: boolean;
  hasEnded: boolean;
  /** Deno ended before the isolate said that it had. */
  isCutShort?: boolean;
}

const files = new Map<string, string>();

/** The path of a URL, without its query, or a remote URL as it is. */
export function fileOfUrl(url: string): string {
  if (!files.has(url)) {
    try {
      files.set(url, fileURLToPath(url));
    } catch {
      files.set(url, url);
    }
  }
  return files.get(url)!;
}

/** The same for a file as Deno prints it. */
export function fileOfLabel(label: string): string {
  if (!files.has(label)) {
    files.set(label, /^[\w+.-]{2,}:/.test(label) ? fileOfUrl(label) : absolutePath(label));
  }
  return files.get(label)!;
}

/** The file, line and column of a `url:line:column`. */
export function locationOf(place: string): Location & { column: number } {
  const [, url = place, line = 0, column = 0] = /^(.*):(\d+):(\d+)$/s.exec(place) ?? [];
  return { file: fileOfUrl(url), line: Number(line), column: Number(column) };
}

/** What tells a test from others in Deno's reports. */
export function keyOf(name: string, { file, line, column }: ReturnType<typeof locationOf>): string {
  return `${name}\n${file}:${line}:${column}`;
}

/** Each isolate's tests. */
export class Cases {
  readonly isolates: Map<string, Isolate> = new Map();

  constructor(private readonly run: RunRecord) {}

  isolateOf(file: string): Isolate {
    if (!this.isolates.has(file)) {
      this.isolates.set(file, {
        file,
        tests: [],
        waiting: new Map(),
        isListed: false,
        hasEnded: false,
      });
    }
    return this.isolates.get(file)!;
  }

  /** Takes an isolate's list. */
  list(message: Message & { kind: "tests" }): Isolate {
    const { isolate: url, tests, values, tags, calls } = message;
    this.run.lists.push(message);
    const isolate = this.isolateOf(fileOfUrl(url));
    // Deno may start the first test's line before it passes the list on. Messages name a test by its
    // position, so what was taken for an unlisted test must become the listed one.
    const early = isolate.isListed ? [] : isolate.tests.splice(0);
    if (early.length > 0) isolate.waiting.clear();
    isolate.isListed = true;
    for (const tag of tags) this.run.tags.add(tag);
    if (calls) this.run.calls.set(fileOfUrl(calls[0]), calls[1]);
    const locations = new Map<number, ReturnType<typeof locationOf>>();
    const callers = new Map<string, Location | undefined>();
    for (const test of tests) {
      const [file, place] = [fileOfUrl(values[test.file] as string), values[test.place] as string];
      if (!locations.has(test.place)) locations.set(test.place, locationOf(place));
      const own = locations.get(test.place)!;
      const stacks = (test.stacks ?? []).map((at) => values[at] as string);
      const call = `${test.file} ${test.stacks?.[0]}`;
      if (own.file !== file && !callers.has(call)) {
        const frames = framesIn(stacks[0] ?? "").map(({ place }) => locationOf(place));
        callers.set(call, frames.find((frame) => frame.file === file));
      }
      const { line, file: where } = own.file !== file && callers.get(call) || own;
      const name = escapeName(test.name);
      const isOwn = test.groups !== undefined;
      const path = isOwn ? [...values[test.groups!]!, test.own!] : [test.name];
      const record = Object.assign(blankRecord(file, name, path), {
        location: { file: where, line },
        tags: values[test.tags ?? -1] ?? [],
        index: test.index,
        ordinal: test.ordinal,
        place,
        stacks,
      });
      const { only, repeats, failsFile } = test;
      const key = keyOf(name, own);
      const listed = { record, key, isolate, isOwn, only, repeats, failsFile, retries: 0 };
      const at = early.findIndex((test) => test.record.name === name);
      isolate.tests.push(at < 0 ? listed : Object.assign(early.splice(at, 1)[0]!, listed));
    }
    isolate.tests.push(...early);
    for (const test of isolate.tests.toReversed()) {
      const { name } = test.record;
      if (test.verdict) continue;
      if (!isolate.waiting.get(name)?.push(test)) isolate.waiting.set(name, [test]);
    }
    return isolate;
  }

  /** The test of this name that has no result yet. An isolate that sent no list is taken at its word. */
  find(isolate: Isolate, name: string): Test | undefined {
    const waiting = isolate.waiting.get(name)?.at(-1);
    if (waiting || isolate.isListed) return waiting;
    const test = this.addUnlisted(isolate, name);
    isolate.waiting.set(name, [test]);
    return test;
  }

  addUnlisted(isolate: Isolate, name: string): Test {
    const text = name.endsWith(TOP_LEVEL_MARK) ? name.slice(0, -1) : name;
    const path = text.split(text.includes(TREE_SEPARATOR) ? TREE_SEPARATOR : FLAT_SEPARATOR);
    const test = { record: blankRecord(isolate.file, name, path), isolate, retries: 0 };
    isolate.tests.push(test);
    return test;
  }
}

function blankRecord(file: string, name: string, path: string[]): CaseRecord {
  return {
    file,
    name,
    path,
    location: { file, line: 0 },
    tags: [],
    status: "cancelled",
    attempts: 0,
    ms: 0,
    errors: [],
    steps: [],
    output: "",
    stacks: [],
    index: -1,
    ordinal: 0,
    place: "",
  };
}
