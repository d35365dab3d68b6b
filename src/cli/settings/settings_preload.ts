import { ownModule } from "../../runtime/own_source.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";

/** The flag that applies the settings in each isolate, before its file. */
export function settingsPreload(projects: readonly ProjectSettings[]): string {
  const text = JSON.stringify;
  // Each import is a literal, so that Deno needs no permission for it, checks it and watches it.
  const setups = [...new Set(projects.flatMap(({ setup }) => setup))]
    .map((specifier) => `[${text(specifier)}, () => import(${text(specifier)})]`);
  const code = `import { prepare } from ${text(ownModule("compat/prepare"))};
    await prepare(new Map([${setups}]));`;
  return `--preload=data:text/javascript,${encodeURIComponent(code)}`;
}
