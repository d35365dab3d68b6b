// Deno passes over a path that gives no test file, so long as another gives one.

import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { hasFlag, type TestArguments, UsageError } from "./arguments.ts";
import { isFolder, isLocal, matches, readGlob, split } from "./globs.ts";
import { printError } from "./output/terminal.ts";

/**
 * Refuses a path that does not exist, and warns of each that gives no test file.
 * @param given The paths as the user wrote them.
 * @param files The URLs of the files that Deno found for all of them, in all shards.
 */
export function checkPaths(given: string[], files: string[], { flags }: TestArguments): void {
  // Deno reports that by itself.
  if (files.length === 0) return;
  const paths = new Set(
    files.filter((url) => url.startsWith("file:")).map((u) => fileURLToPath(u)),
  );
  for (const word of given.filter(isLocal)) {
    const glob = readGlob(word);
    const isPath = glob.parts.length === 0;
    if (isPath && !existsSync(glob.base)) {
      throw new UsageError(`Cannot find ${word}. Check the path.`);
    }
    if (hasFlag(flags, "--permit-no-files") || paths.has(glob.base)) continue;
    if ([...paths].some((path) => matches(glob, path))) continue;
    // Any script or document may hold examples.
    const all = isPath && isFolder(glob.base) ? { ...glob, parts: ["**", "*"] } : glob;
    if (hasFlag(flags, "--doc") && split([all], () => true).length > 0) continue;
    printError(`warning: ${word} gives no test file. Check the path, and what is excluded.\n`);
  }
}
