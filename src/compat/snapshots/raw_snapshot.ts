// `toMatchFileSnapshot`, whose snapshot is the whole text of a file that the test names.

import { offerUpdate, snapshotsToWrite } from "../../snapshots/update_rule.ts";
import { demand, describeTexts, Misuse, type Verdict } from "../../expect/verdict.ts";
import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { Deno } from "../../runtime/globals.ts";
import { testPath } from "../api/test_path.ts";
import { isBefore } from "../options.ts";
import { caseScope, mendFor } from "./entries.ts";
import type { SnapshotFile } from "./snapshot_file.ts";

function read(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** Compares a value with a file. Under `-u` the test writes that file, so it needs the permission. */
export function matchFile({ dialect }: SnapshotFile, value: unknown, given: string): Verdict {
  demand(typeof given === "string", "path", "a string", given);
  if (inBrowser) throw new Misuse("A page cannot read the file. Use toMatchSnapshot().");
  const scope = caseScope();
  const { dirname, resolve } = builtin("path");
  const path = resolve(dirname(testPath()), given);
  const text = typeof value === "string" ? value : dialect.print(value);
  const content = read(path);
  // Git may have changed the line ends.
  const stored = text.includes("\r\n") ? content : content?.replaceAll("\r\n", "\n");
  const isSame = isBefore("vitest", 3) ? text.trim() === stored?.trim() : text === stored;
  const write = (): void => {
    if (isSame) return;
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.writeTextFileSync(path, text);
  };
  const isStored = stored !== undefined;
  const obstacle = snapshotsToWrite()
    ? offerUpdate(scope, isStored, isSame, write)
    : mendFor(isStored);
  return {
    pass: isSame || !obstacle,
    message: () =>
      stored === undefined
        ? `Missing snapshot: ${given}\n\n${text}\n\n${obstacle}`
        : `Snapshot does not match: ${given}\n\n${describeTexts(text, stored)}\n\n${obstacle}`,
  };
}
