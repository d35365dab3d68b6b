import { readFileSync } from "node:fs";
import type { ProjectSettings } from "../../runtime/protocol.ts";

function versionAbove(folder: URL, runner: string): number | undefined {
  try {
    const manifest = readFileSync(new URL(`node_modules/${runner}/package.json`, folder), "utf8");
    return parseInt(JSON.parse(manifest).version);
  } catch {
    const parent = new URL("..", folder);
    return parent.href === folder.href ? undefined : versionAbove(parent, runner);
  }
}

/** The major version of each project's runner, by its root. Snapshots differ from one to the next. */
export function runnerVersionsOf(projects: ProjectSettings[]): Record<string, number | undefined> {
  return Object.fromEntries(
    projects.filter(({ compat }) => compat)
      .map(({ root, compat }) => [root, versionAbove(new URL(root), String(compat))]),
  );
}
