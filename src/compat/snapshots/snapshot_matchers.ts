// The snapshot matchers, with the keys and texts of Vitest or Jest.

import { reasonToCompare, writeIfPassed } from "../../expect/snapshots/attempts.ts";
import { advance, fileMatchers } from "../../expect/snapshots/file_snapshots.ts";
import { judgeInline, snapshotsToWrite } from "../../expect/snapshots/inline_snapshots.ts";
import { messagesOf, readSubject, readThrown } from "../../expect/snapshots/subject.ts";
import { inlineTexts } from "../../expect/snapshots/texts.ts";
import { describeTexts, type Matcher, Misuse, type Verdict } from "../../expect/verdict.ts";
import type { Case } from "../../runner/tree.ts";
import type { Runner } from "../../runtime/protocol.ts";
import { currentScope } from "../../scope/scope.ts";
import { type SnapshotFile, snapshotFile } from "./snapshot_file.ts";

function matchEntry(file: SnapshotFile, value: unknown, hint: string | undefined): Verdict {
  const scope = currentScope();
  if (!scope?.testCase) throw new Misuse("It needs a running case. Call it inside test() or it().");
  const { dialect, fault, met } = file;
  if (fault) {
    throw new Misuse(`Cannot read this test's .snap file: ${fault}. Mend it, or delete it.`);
  }
  const name = dialect.nameOf(scope.testCase as Case, hint);
  const key = `${name} ${advance(name, scope).count}`;
  file.reached.add(key);
  const printed = dialect.print(value);
  const text = printed.includes("\n") ? `\n${printed}\n` : printed;
  const stored = met.get(key) ?? file.stored.get(key);
  const isUpdating = snapshotsToWrite() !== undefined;
  const obstacle = !isUpdating
    ? `To ${
      stored === undefined ? "write" : "update"
    } it, run \`rhum -u\` with the default reporter.`
    : met.has(key)
    ? "An earlier repeat met that text, so -u keeps it."
    : reasonToCompare(scope, stored !== undefined);
  const pass = obstacle === undefined || dialect.isSame(text, stored);
  if (isUpdating && pass) writeIfPassed(scope, () => met.set(key, text));
  return {
    pass,
    message: () =>
      stored === undefined
        ? `Missing snapshot: ${key}\n\n${printed}\n\n${obstacle}`
        : `Snapshot does not match: ${key}\n\n` +
          `${describeTexts(printed, stored.replace(/^\n([^]*)\n$/, "$1"))}\n\n${obstacle}`,
  };
}

/** In both runners an inline snapshot takes a number, and so moves the keys of those after it. */
function countInline({ dialect, isOwn }: SnapshotFile): void {
  const scope = currentScope();
  if (scope?.testCase && !isOwn) advance(dialect.nameOf(scope.testCase as Case), scope);
}

/** The matchers that replace Rhum's own under `compat`. */
export function snapshotMatchers(runner: Runner): Record<string, Matcher> {
  return {
    toMatchSnapshot(received, ...args) {
      const file = snapshotFile(runner);
      if (file.isOwn) return fileMatchers.toMatchSnapshot!.call(this, received, ...args);
      return matchEntry(file, ...readSubject(this, received, args, "hint"));
    },
    toThrowErrorMatchingSnapshot(received, given) {
      const file = snapshotFile(runner);
      if (file.isOwn) return fileMatchers.toThrowErrorMatchingSnapshot!.call(this, received, given);
      const [error, hint] = readThrown(this, received, given, "hint");
      return matchEntry(file, file.dialect.thrown(error), hint);
    },
    toMatchInlineSnapshot(received, ...args) {
      const file = snapshotFile(runner);
      countInline(file);
      const [value, given] = readSubject(this, received, args, "snapshot");
      const index = typeof args[0] === "object" ? 1 : 0;
      // The last texts are Rhum's own, which the project may have stored before it set `compat`.
      return judgeInline(this, given, index, [file.dialect.print(value), ...inlineTexts(value)]);
    },
    toThrowErrorMatchingInlineSnapshot(received, text) {
      const file = snapshotFile(runner);
      countInline(file);
      const [error, given] = readThrown(this, received, text, "snapshot");
      const own = [error, messagesOf(error)].flatMap(inlineTexts);
      return judgeInline(this, given, 0, [file.dialect.print(file.dialect.thrown(error)), ...own]);
    },
    toMatchFileSnapshot() {
      throw new Misuse(
        "Rhum has no toMatchFileSnapshot. Use toMatchSnapshot(), or read the file and use toBe().",
      );
    },
  };
}
