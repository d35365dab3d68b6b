import { readFileSync } from "node:fs";
import type { ProjectSettings } from "../../runtime/protocol.ts";

function versionAbove(folder: URL): number | undefined {
  try {
    const manifest = readFileSync(new URL("node_modules/jest/package.json", folder), "utf8");
    return parseInt(JSON.parse(manifest).version);
  } catch {
    const parent = new URL("..", folder);
    return parent.href === folder.href ? undefined : versionAbove(parent);
  }
}

/** The major version of each project's Jest, by its root. Snapshots differ from one to the next. */
export function jestVersionsOf(projects: ProjectSettings[]): Record<string, number | undefined> {
  return Object.fromEntries(
    projects.filter(({ compat }) => compat === "jest")
      .map(({ root }) => [root, versionAbove(new URL(root))]),
  );
}
