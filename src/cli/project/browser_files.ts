// What the settings add to a run under `--browser`, besides each file's entry module.

import { join, sep } from "node:path";
import { urlOfPath } from "../../runtime/paths.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { isFolder } from "../system/files.ts";
import { isLocal, readGlob } from "./globs.ts";
import type { Project } from "./projects.ts";
import { withCompatPaths } from "./test_paths.ts";

/**
 * Under `compat`, a folder that has no file named as a browser test stands for the suite's files.
 * @param named The URLs of the files that were found by name.
 * @returns The paths that add those of the suite.
 */
export function suitePaths(
  { paths, projects = [], flags }: TestArguments,
  named: string[],
): string[] {
  const folders = (paths.length > 0 ? paths : ["."]).filter((path) => {
    if (!isLocal(path)) return false;
    const { base, parts } = readGlob(path);
    if (parts.length > 0 || !isFolder(base)) return false;
    const folder = urlOfPath(join(base, sep));
    const owner = projects.find(({ root }) => folder.startsWith(root));
    return owner?.compat && !named.some((url) => url.startsWith(folder));
  });
  return folders.length > 0 ? withCompatPaths(folders, projects as Project[], flags) : [];
}

/** A module that names the set-up modules without running them, for the type check. */
export function setupImports(projects: readonly ProjectSettings[] = []): string {
  return projects.flatMap(({ setup }) => setup)
    .map((specifier) => `void (() => import(${JSON.stringify(specifier)}));\n`).join("");
}
