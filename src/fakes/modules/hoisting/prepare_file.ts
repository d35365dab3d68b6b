import { Map } from "../../../runtime/globals.ts";
import { scanImports } from "../../../runtime/scan_imports.ts";
import { loader } from "../loader.ts";
import { isOwn } from "../module_kinds.ts";
import { moduleMocks } from "../module_mocks.ts";
import { type Origin, ownExportsOf } from "../module_syntax.ts";
import { HOISTED, hoistMocks } from "./rewrite.ts";
import type { Runner } from "./runner_calls.ts";

/** Starts watching imports, and has a file's mocks hoisted when Deno loads it. */
export async function prepareFile(url: string, text: string): Promise<void> {
  moduleMocks(false);
  await loader().reload(url);
  // Under `compat`, a rewrite that hoists more is there already.
  if (!loader().rewrites.has(url)) loader().rewrites.set(url, hoister(url, text));
}

/** Makes the rewrite that hoists a file's mocks. */
export function hoister(
  url: string,
  text: string,
  runner?: Runner,
): (source: string) => string {
  loader().testCode.add(url);
  // Read now, since Deno's parser cannot start a walk inside another.
  const reexports = new Map<string, Map<string, Origin>>();
  const isOwnImport = (specifier: string): boolean =>
    isOwn(loader().resolve(specifier, url) ?? "", specifier);
  for (const { specifier, names } of scanImports(text).imports) {
    if (isOwnImport(specifier) || !names?.some((name) => HOISTED.includes(name))) continue;
    reexports.set(specifier, ownExportsOf(loader().resolve(specifier, url)));
  }
  return (source) =>
    hoistMocks(source, url, {
      runner,
      isOwn: isOwnImport,
      ownExportsOf: (specifier) => reexports.get(specifier) ?? new Map(),
    });
}
