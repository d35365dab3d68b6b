// A namespace cannot be patched, so one that a file spies on is replaced by a mock that passes through.

import type { MockDefinition } from "../../fakes/modules/module_mock.ts";
import { isOwn } from "../../fakes/modules/module_kinds.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { exportsOf } from "../../fakes/modules/module_syntax.ts";
import { Map, Set } from "../../runtime/globals.ts";
import { findSpiedImports } from "../../runtime/spied_imports.ts";
import type { Fields } from "../../values/kinds.ts";
import { isRequirable, wholeOf } from "./interop.ts";
import { exists, requireNamespace, resolveImport } from "./require.ts";

/** The exports that are spied on, by their module's URL. `*` stands for any. */
const spied = new Map<string, Set<string>>();

/** Puts a pass-through mock on each module that a file spies on, and tells whether there is one. */
export function mockSpiedImports(parent: string, text: string): boolean {
  let hasAny = false;
  for (const { specifier, name, isDefault } of findSpiedImports(text)) {
    const url = resolveImport(specifier, parent);
    if (!exists(url) || isOwn(url, specifier) || url.endsWith(".json")) continue;
    // An ES module's default export is an ordinary value.
    if (isDefault && !isRequirable(url)) continue;
    hasAny = true;
    if (!spied.has(url)) {
      spied.set(url, new Set());
      moduleMocks().add(url, passThrough(specifier, url));
    }
    spied.get(url)!.add(name ?? "*");
  }
  return hasAny;
}

function passThrough(specifier: string, url: string): MockDefinition {
  const replaces = (): string[] => {
    const names = spied.get(url)!;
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
