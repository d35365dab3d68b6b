import { UsageError } from "../arguments/usage_error.ts";
import { shownPath } from "../system/paths.ts";
import { type Staged, stageFile } from "../system/replace_file.ts";

/** Writes every file or none: each is written beside its place, and only then are they moved. */
export function writeAll(texts: Map<string, string>): void {
  const staged: Staged[] = [];
  for (const [path, text] of texts) {
    try {
      staged.push(stageFile(path, text));
    } catch (error) {
      for (const { discard } of staged) discard();
      throw new UsageError(
        `Cannot write ${shownPath(path)}: ${(error as Error).message}. Nothing was written.`,
      );
    }
  }
  for (const { commit } of staged) commit();
}
