import {
  currentScope,
  type KeyedCase,
  PRINT_KEY,
  registeredCases,
  type Scope,
} from "../../cleanup/scope.ts";
import { type Chain, describeTexts, type Matcher, Misuse, type Verdict } from "../verdict.ts";
import { printAsDeno, withStandIns } from "./deno_format.ts";
import { readSubject, readThrown } from "./subject.ts";

interface SnapshotContext {
  name: string;
  assertSnapshot?(value: unknown, options: { name: unknown; serializer(): string }): Promise<void>;
}

/** The numbers that have been given to the snapshots of one name. */
interface Numbering {
  /** The latest, and the highest. They differ while a case is tried again. */
  count: number;
  highest: number;
  /** The count when the case of `scope` first began. */
  start: number;
  scope?: Scope;
}

/** By file, then by name. */
const numberingsOf = new Map<unknown, Map<string, Numbering>>();

/** Numbers the next snapshot. Another try at a case starts from where the first did. */
function advance(name: string, scope: Scope): { count: number; isRepeat: boolean } {
  const numberings = numberingsOf.get(scope.testCase?.file) ?? new Map<string, Numbering>();
  numberingsOf.set(scope.testCase?.file, numberings);
  const numbering = numberings.get(name) ?? { count: 0, highest: 0, start: 0 };
  numberings.set(name, numbering);
  if (numbering.scope?.testCase !== scope.testCase) numbering.start = numbering.highest;
  if (numbering.scope !== scope) numbering.count = numbering.start;
  numbering.scope = scope;
  const isRepeat = ++numbering.count <= numbering.highest;
  if (!isRepeat) numbering.highest = numbering.count;
  return { count: numbering.count, isRepeat };
}

/** The text that Deno has stored, which it shows only as the unmarked and `-` lines of a diff. */
function storedIn(complaint: string): string | undefined {
  const diff = /^Snapshot does not match:\n\n.*\n\n([^]*)\n\nTo update/.exec(complaint)?.[1];
  // deno-lint-ignore no-control-regex
  return diff?.split("\n").map((line) => line.replace(/^\x1b\[3\dm(.*)\x1b\[39m$/s, "$1"))
    .filter((line) => line[0] !== "+").map((line) => line.slice(4)).join("\n");
}

/** Has Deno compare text with an entry, and gives its complaint. Without `count`, Deno numbers it. */
function askDeno(
  context: SnapshotContext,
  key: string,
  text: string,
  count?: number,
): Promise<string | undefined> {
  // Deno counts by the identity of the name, so a new String object starts again.
  const name = count === undefined ? key : new String(key);
  const passOver = (): never => {
    throw undefined;
  };
  for (let i = 1; i < (count ?? 0); i++) {
    context.assertSnapshot!(0, { name, serializer: passOver }).catch(() => {});
  }
  return context.assertSnapshot!(0, { name, serializer: () => text }).then(
    () => undefined,
    (error: Error) => {
      if (error?.name !== "AssertionError") throw error;
      return error.message;
    },
  );
}

function matchEntry(value: unknown, hint: string | undefined): Promise<Verdict> {
  const scope = currentScope();
  const context = scope?.context as SnapshotContext | undefined;
  if (!context) {
    throw new Misuse("It needs a running Rhum case. In a plain test, use t.assertSnapshot().");
  }
  if (!context.assertSnapshot) throw new Misuse("Snapshots need Deno 2.9.0 or later. Upgrade.");
  const key = hint ? `${context.name}: ${hint}` : context.name;
  const printInDeno = Reflect.get(context, Symbol.for(PRINT_KEY));
  const text = printInDeno ? printInDeno(withStandIns(value)) : printAsDeno(value);
  const entry = { key, ...advance(key, scope!) };
  const match = (text: string): Promise<Verdict> =>
    matchText(text, entry, context, scope!.testCase);
  return printInDeno ? text.then(match) : match(text);
}

function matchText(
  text: string,
  { key, count, isRepeat }: { key: string; count: number; isRepeat: boolean },
  context: SnapshotContext,
  testCase: KeyedCase | undefined,
): Promise<Verdict> {
  // This is what Deno makes of an entry of several lines in a file with CRLF.
  const withCrlf = `\n${text.replaceAll("\n", "\r\n")}\r`;
  const judge = (pass: boolean, stored: string | undefined, complaint = ""): Verdict => ({
    pass,
    message: () => explain(text, stored, complaint, testCase),
  });

  const shared = testCase?.file?.snapshots;
  if (shared) {
    const stored = shared.get(`${key} ${count}`);
    const pass = stored === text || stored === withCrlf;
    return Promise.resolve(judge(pass, stored, `Missing snapshot: ${key} ${count}`));
  }
  return askDeno(context, key, text, isRepeat ? count : undefined).then(async (complaint) => {
    const pass = complaint === undefined ||
      (complaint.includes("\r") && await askDeno(context, key, withCrlf, count) === undefined);
    return judge(pass, complaint && storedIn(complaint), complaint);
  });
}

/** @param complaint What to say if nothing is stored. */
function explain(
  text: string,
  stored: string | undefined,
  complaint: string,
  testCase: KeyedCase | undefined,
): string {
  const expected = stored?.replace(/^\n([^]*)\r$/, "$1").replaceAll("\r\n", "\n");
  const notes = expected === undefined ? [complaint.trimEnd()] : [
    "Snapshot does not match.",
    describeTexts(text, expected),
    "To update it, run the tests with -u.",
  ];
  if (notes[0]!.startsWith("Missing")) notes.push("To write it, run the tests with -u.");
  const lost = expected?.split("\n").filter((line) => /\[(Async)?Function|^ +at /.test(line));
  if (lost?.some((line) => !text.includes(line))) {
    notes.push(
      "A mock is stored with its calls, and an error without its stack. If the entry is older " +
        "than that rule, running the tests with -u brings it up to date.",
    );
  }
  const namesakes = registeredCases
    .filter(({ key, file }) => key === testCase?.key && file === testCase?.file).length;
  if (namesakes > 1) {
    notes.push(
      `${namesakes} cases have this name, so they swap snapshots when one is skipped or their ` +
        "order changes. Give each a name of its own.",
    );
  }
  return notes.join("\n\n");
}

/** The matchers on the snapshot files of the running case's test context. */
export const fileMatchers: Record<string, Matcher> = {
  toMatchSnapshot(this: Chain, received: unknown, ...args: unknown[]): Promise<Verdict> {
    return matchEntry(...readSubject(this, received, args, "hint"));
  },
  toThrowErrorMatchingSnapshot(this: Chain, received: unknown, hint: unknown): Promise<Verdict> {
    return matchEntry(...readThrown(this, received, hint, "hint"));
  },
};
