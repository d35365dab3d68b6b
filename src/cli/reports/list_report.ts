import { escapeName, TREE_SEPARATOR } from "../../runner/names.ts";
import type { RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";

/** What `--list` prints: `path:line  name` for each case. */
export function listOf({ cases }: RunRecord): string {
  return cases.map(({ location: { file, line }, path }) =>
    `${escapeName(`${shownPath(file)}:${line}  ${path.join(TREE_SEPARATOR)}`)}\n`
  ).join("");
}
