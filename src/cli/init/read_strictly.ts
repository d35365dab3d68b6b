import { readFileSync } from "node:fs";
import { UsageError } from "../arguments/usage_error.ts";
import type { Json } from "../project/config_files.ts";
import { parseJsonc } from "../project/jsonc.ts";
import { isFile } from "../system/files.ts";
import { shownPath } from "../system/paths.ts";

/** A JSON or JSONC file that must be valid. One that is not there counts as empty. */
export function readStrictly(path?: string): Json {
  const json = path && isFile(path) ? parseJsonc(readFileSync(path, "utf8")) : {};
  if (json) return json;
  throw new UsageError(
    `Cannot read ${shownPath(path!)}: it is not valid JSON. Nothing was written.`,
  );
}
