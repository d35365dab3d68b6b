// A namespace cannot be patched, so one that may be spied on is replaced by a mock that passes through.

import type { MockDefinition } from "../../fakes/modules/module_mock.ts";
import { isOwn, isProject } from "../../fakes/modules/module_kinds.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { exportsOf } from "../../fakes/modules/module_syntax.ts";
import { Map, Set } from "../../runtime/globals.ts";
import type { Fields } from "../../values/kinds.ts";
import { isRequirable, textOf, wholeOf } from "./interop.ts";
import { edgesOf, isTestCode, mayExport, runnerUseOf, spiesIn } from "./project_graph.ts";
import { exists, requireNamespace, resolveImport } from "./require.ts";

/** The exports that may be spied on, by their module's URL. `*` stands for any. */
const spied = new Map<string, { names: Set<string>; definition: MockDefinition }>();
/** What is spied on in objects that could not be traced. Any namespace that is handed on may be one. */
const looseNames = new Set<string>();

/** Puts a pass-through mock on each module whose exports these modules may spy on. */
export function mockSpiedImports(modules: Set<string>): void {
  for (const parent of modules) {
    for (const { specifier, name, isDefault } of spiesIn(parent)) {
      const url = specifier && resolveImport(specifier, parent);
      if (!specifier) looseNames.add(name);
      // An ES module's default export is an ordinary value.
      else if (!isDefault || isRequirable(url!)) watch(specifier, url!, name);
    }
  }
  for (const parent of looseNames.size > 0 ? modules : []) {
    const hasNamespace = /\*\s*as\b/.test(textOf(parent));
    for (const { specifier, url, kind } of edgesOf(parent)) {
      if (kind === "effect" || (kind === "static" && !hasNamespace)) continue;
      const names = [...looseNames].filter((name) =>
        name === "*"
          ? isTestCode(parent)
          : (isTestCode(parent) || isProject(url)) && (isRequirable(url) || mayExport(url, name))
      );
      const isRequired = names.length > 0 ? runnerUseOf(parent).escapes.get(specifier) : undefined;
      // What `require()` gives of CommonJS can be patched as it is.
      if (isRequired === undefined || (isRequired && isRequirable(url))) continue;
      for (const name of names) watch(specifier, url, name);
    }
  }
}

/** Whether a module spies on one that it imports itself. */
export function spiesOnImport(parent: string): boolean {
  return spiesIn(parent).some(({ specifier }) =>
    specifier && spied.has(resolveImport(specifier, parent))
  );
}

function watch(specifier: string, url: string, name: string): void {
  if (!exists(url) || isOwn(url, specifier) || url.endsWith(".json")) return;
  if (!spied.has(url)) {
    const definition = passThrough(specifier, url);
    spied.set(url, { names: new Set(), definition });
    moduleMocks().add(url, definition);
  }
  spied.get(url)!.names.add(name);
  // Its stand-ins hold every export, and cannot see the module assign to one.
  if (name === "*" && !isRequirable(url)) spied.get(url)!.definition.isLive = true;
}

function passThrough(specifier: string, url: string): MockDefinition {
  const replaces = (): string[] => {
    const { names } = spied.get(url)!;
    const all = [...exportsOf(url).keys()];
    // `export *` leaves the default export out.
    return all.filter((name) => names.has("*") || names.has(name) || name === "default");
  };
  return {
    specifier,
    source: url,
    make: (real: Fields) => wholeOf(real, url),
    isCommonJs: true,
    isFallback: true,
    sparesImporters: true,
    report: (error) => error,
    ...isRequirable(url) ? { require: requireNamespace } : { replaces },
  };
}
