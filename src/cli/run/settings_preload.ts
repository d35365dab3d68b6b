import { ownModule } from "../../runtime/own_source.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";

/** The flag that applies the settings in each isolate, before its file. */
export function settingsPreload(projects: readonly ProjectSettings[]): string {
  const text = JSON.stringify;
  // Each import is a literal, so that Deno needs no permission for it.
  const setups = [...new Set(projects.flatMap(({ setup }) => setup))]
    .map((specifier) => `[${text(specifier)}, () => import(${text(specifier)})]`);
  // Deno loads a file for a package only if that file is in its graph.
  const aliased = projects.flatMap(({ compat, aliases = {} }) =>
    compat === "jest" ? Object.values(aliases) : []
  )
    .filter((target) => /^file:.*\.[cm]?[jt]sx?$/.test(target)).map((url) =>
      `void (() => import(${text(url)}));`
    );
  const code = `import { prepare } from ${text(ownModule("compat/prepare"))};
    await prepare(new Map([${setups}]));${aliased.join("")}`;
  return `--preload=data:text/javascript,${encodeURIComponent(code)}`;
}
