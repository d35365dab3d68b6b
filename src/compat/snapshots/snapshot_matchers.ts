// The snapshot matchers, with the keys and texts of Vitest or Jest.

import { fileMatchers } from "../../expect/matchers/file_snapshots.ts";
import { judgeInline } from "../../expect/matchers/inline_snapshots.ts";
import { messagesOf, readSubject, readThrown } from "../../expect/matchers/snapshot_subject.ts";
import { inlineTexts } from "../../snapshots/formats/texts.ts";
import type { Matcher, Verdict } from "../../expect/verdict.ts";
import { Promise } from "../../runtime/globals.ts";
import type { Runner } from "../../runtime/protocol.ts";
import { hasToolchain } from "../options.ts";
import { caseScope, countOther, matchEntry } from "./entries.ts";
import { matchFile } from "./raw_snapshot.ts";
import { type SnapshotFile, snapshotFile } from "./snapshot_file.ts";

function matchNext(file: SnapshotFile, value: unknown, hint: string | undefined): Verdict {
  return matchEntry(file, value, file.dialect.nameOf(caseScope().testCase, hint));
}

/** Rhum's own texts, which the project may have stored before it set `compat`. */
function ownTexts(...values: unknown[]): string[] {
  return hasToolchain() ? [] : values.flatMap(inlineTexts);
}

/** The matchers that replace Rhum's own under `compat`. */
export function snapshotMatchers(runner: Runner): Record<string, Matcher> {
  return {
    toMatchSnapshot(received, ...args) {
      const file = snapshotFile(runner);
      if (file.isOwn) return fileMatchers.toMatchSnapshot!.call(this, received, ...args);
      return matchNext(file, ...readSubject(this, received, args, "hint"));
    },
    toThrowErrorMatchingSnapshot(received, given) {
      const file = snapshotFile(runner);
      if (file.isOwn) return fileMatchers.toThrowErrorMatchingSnapshot!.call(this, received, given);
      const [error, hint] = readThrown(this, received, given, "hint");
      return matchNext(file, file.dialect.thrown(error), hint);
    },
    toMatchInlineSnapshot(received, ...args) {
      const file = snapshotFile(runner);
      const index = typeof args[0] === "object" ? 1 : 0;
      // Vitest takes a hint after the snapshot.
      const [hint] = runner === "vitest" ? args.splice(index + 1) : [];
      countOther(file, hint);
      const [value, given] = readSubject(this, received, args, "snapshot");
      return judgeInline(this, given, index, [file.dialect.print(value), ...ownTexts(value)]);
    },
    toThrowErrorMatchingInlineSnapshot(received, text) {
      const file = snapshotFile(runner);
      countOther(file);
      const [error, given] = readThrown(this, received, text, "snapshot");
      const own = ownTexts(error, messagesOf(error));
      return judgeInline(this, given, 0, [file.dialect.print(file.dialect.thrown(error)), ...own]);
    },
    toMatchFileSnapshot(received, path, hint) {
      const file = snapshotFile(runner);
      countOther(file, hint);
      const [value] = readSubject(this, received, [], "hint");
      return Promise.resolve(matchFile(file, value, path));
    },
  };
}
