import { Map, Set } from "../../../runtime/globals.ts";
import { scanImports } from "../../../runtime/scan_imports.ts";
import { loader } from "../loader.ts";
import { isOwn, isProject } from "../module_kinds.ts";
import { moduleMocks } from "../module_mocks.ts";
import { type Origin, outlineOf, ownExportsOf } from "../module_syntax.ts";
import { HOISTED, hoistMocks, type Surroundings } from "./rewrite.ts";

/** Starts watching imports, and has a file's mocks hoisted when Deno loads it. */
export async function prepareFile(url: string, text: string): Promise<void> {
  moduleMocks(false);
  await loader().reload(url);
  // Under `compat`, a rewrite that hoists more is there already.
  if (!loader().rewrites.has(url)) loader().rewrites.set(url, hoister(url, text));
}

/** For the URL of each `export *` of a module that leads into the project, what it stands for. */
function starsOf(url: string): Map<string, { names: string[]; packages: string[] }> {
  const own = outlineOf(url);
  const taken = new Set(["default", ...own.exports.keys()]);
  return new Map(
    own.stars.filter(isProject).map((star) => {
      const [reached, names] = [new Set([star]), [] as string[]];
      for (const each of reached) {
        if (!isProject(each)) continue;
        const { exports, stars } = outlineOf(each);
        names.push(...[...exports.keys()].filter((name) => !taken.has(name) && taken.add(name)));
        stars.forEach((next) => reached.add(next));
      }
      return [star, { names, packages: [...reached].filter((each) => !isProject(each)) }];
    }),
  );
}

/** Makes the rewrite that hoists a file's mocks. */
export function hoister(
  url: string,
  text: string,
  compat?: Pick<Surroundings, "runner" | "isVariable">,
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
  const stars = /\bexport\s*\*/.test(text) ? starsOf(url) : undefined;
  return (source) =>
    hoistMocks(source, url, {
      ...compat,
      starOf: (specifier) => stars?.get(loader().resolve(specifier, url)),
      isOwn: isOwnImport,
      ownExportsOf: (specifier) => reexports.get(specifier) ?? new Map(),
    });
}
