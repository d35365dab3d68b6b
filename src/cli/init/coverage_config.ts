import type { Json } from "../project/config_files.ts";
import type { Notes, Origin } from "./suite.ts";

/** Deno has no threshold for statements. */
const MEASURES = ["lines", "branches", "functions"];

/** The `coverage` key of the config in `top`. Deno holds the whole run to one set of thresholds. */
export function coverageConfig(origins: Origin[], top: string, notes: Notes): Json | undefined {
  const thresholds: Json = {};
  for (const { coverage, folder, source } of origins) {
    for (const [name, value] of Object.entries(coverage?.thresholds ?? {})) {
      // A negative one is a count of what may be left uncovered.
      const isPercentage = typeof value === "number" && value >= 0 && value <= 100;
      if (folder === top && isPercentage && MEASURES.includes(name)) thresholds[name] = value;
      else notes.lost.add(`${source}: the coverage threshold of ${value} for ${name}`);
    }
    for (const option of coverage?.others ?? []) notes.lost.add(`${source}: ${option}`);
  }
  if (Object.keys(thresholds).length === 0) return;
  notes.other.add(
    "Deno checks the coverage thresholds under --coverage. It counts in its own way: in each file that a test loads, and in no other.",
  );
  return { thresholds };
}
