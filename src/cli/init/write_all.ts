import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import process from "node:process";
import { UsageError } from "../arguments/usage_error.ts";
import { shown } from "../system/files.ts";

/** Writes every file or none: each is written beside its place, and only then are they moved. */
export function writeAll(texts: Map<string, string>): void {
  const staged: [draft: string, target: string][] = [];
  for (const [path, text] of texts) {
    try {
      const exists = existsSync(path);
      const target = exists ? realpathSync(path) : path;
      if (exists) accessSync(target, constants.W_OK);
      const draft = `${target}.${process.pid}.tmp`;
      staged.push([draft, target]);
      writeFileSync(draft, text);
      if (exists) chmodSync(draft, statSync(target).mode);
    } catch (error) {
      for (const [draft] of staged) if (existsSync(draft)) rmSync(draft);
      throw new UsageError(
        `Cannot write ${shown(path)}: ${(error as Error).message}. Nothing was written.`,
      );
    }
  }
  for (const [draft, target] of staged) renameSync(draft, target);
}
