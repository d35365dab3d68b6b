// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// What the command asks of each isolate, and what the isolate tells it. With no permission, an
// isolate has only its output for that. So each message starts with a token that is new for each run.

import type { CommandSettings, ProvidedValue, SnapshotChange } from "./protocol.ts";

/** A tag, or an operator and its operands. */
export type TagChoice = string | { operator: "and" | "or" | "not"; operands: TagChoice[] };

/** A test that was seen in an earlier run. It is known again by its path, or else by its place. */
export interface KnownTest {
  path: string[];
  /** How many earlier tests of its file have its name. */
  ordinal: number;
  /** Its position in its file, and the `url:line:column` that Deno has for it. */
  index: number;
  place: string;
}

/** Which tests are to be given to Deno. */
export interface Selection {
  tags?: TagChoice;
  /** By the URL of the test file. All the tests of a file that is not here are chosen. */
  tests?: Record<string, KnownTest[]>;
}

/** What the command gives `start`. */
export interface IsolateSetup {
  settings: CommandSettings;
  token: string;
  selection?: Selection;
  /** The tests are only listed: each is ignored, and no hook runs. */
  isListing?: boolean;
  /** The text of each file whose calls the command must know, by its URL. It needs `isListing`. */
  sources?: Record<string, string>;
  /** With `sources`, the URL of the file that each generated module loads. */
  listedFiles?: Record<string, string>;
  /** Console output is sent as messages, where its place in Deno's output does not tell whose it is. */
  tellsOutput?: boolean;
  writesSnapshots?: boolean;
}

/** What the global set-up leaves for the tests. */
export interface SetupResults {
  provided: ProvidedValue[];
  /** A deleted variable's value is `null`. */
  variables: [name: string, value: string | null][];
}

/** A test that Deno has been given. Each number but the first three is an index into `values`. */
export interface ListedTest {
  /** Its position in its file, among the tests that were left out too. */
  index: number;
  ordinal: number;
  repeats?: number;
  /** As it was given to Deno. */
  name: string;
  file: number;
  place: number;
  /** The names of its groups, and its own, if it is a case of Rhum's. */
  groups?: number;
  own?: string;
  tags?: number;
  /** The stack at its declaration, and then at those of its groups, if they were needed. */
  stacks?: number[];
  only?: boolean;
  failsFile?: boolean;
}

/** The start and end of a call, as line, column, line and column. Each counts from 1. */
export type CallRange = [number, number, number, number];

/** A message from an isolate. A `test` is a position in its list of `tests`. */
export type Message =
  | {
    kind: "tests";
    isolate: string;
    tests: ListedTest[];
    values: (string | readonly string[])[];
    /** Every tag, those of the tests that were left out included. */
    tags: string[];
    calls?: [url: string, calls: CallRange[]];
  }
  | { kind: "retry"; test: number }
  | { kind: "time"; test: number; ms: number }
  | { kind: "output"; test: number; text: string }
  | { kind: "end"; isolate: string; snapshots: SnapshotChange[] };

/**
 * A message is cut into lines of at most this many bytes. Deno reads an isolate's output in pieces of
 * that size, and puts other isolates' output between them.
 */
export const LINE_BYTES = 4096;
/** After the token, a line has the isolate's id in this many characters, and "+" if more follows. */
export const ID_LENGTH = 8;
