// An import map has no patterns. So an alias becomes a prefix where it is one, and otherwise an
// entry for each specifier that the project's files use.

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute } from "node:path";
import type { AliasDescription } from "../../runtime/suite_description.ts";
import { installed, isFolder, moduleAt, pathFrom, pathOf } from "../system/files.ts";
import type { Alias, Notes, Suite } from "./suite.ts";
import type { Tsconfig } from "./tsconfig.ts";

const SPECIFIER =
  /\b(?:from|import|(?:import|require)\w*\s*(?:<[^\n]*?>)?\(|\w*[mM]ock\w*\s*\()\s*["'`]([^"'`\s$]+|\$[^"'`\s{]+)["'`]/g;
const PROBE = "any/module";

function aliasFrom({ find: given, targets, isWhole }: AliasDescription): Alias {
  const find = typeof given === "string" ? given : new RegExp(...given);
  const replace = (name: string): string[] =>
    targets.map((target) =>
      isWhole
        ? target.replace(/\$(\d+)/g, (_, index) => name.match(find)![index] ?? "")
        : name.replace(find, target)
    );
  return { find, replace };
}

/** A path as an import map's URL. */
export const urlFrom = (folder: string, path: string): string =>
  pathFrom(folder, path).replace(/[%#?]/g, encodeURIComponent);

const matches = ({ find }: Alias, specifier: string): boolean =>
  typeof find === "string"
    ? specifier === find || specifier.startsWith(find.replace(/\/?$/, "/"))
    : specifier.search(find) >= 0;

/** The import map's entries for a suite's aliases. */
export function aliasEntries(
  suite: Suite,
  tsconfig: Tsconfig,
  files: string[],
  notes: Notes,
): Record<string, string> {
  const { root } = suite;
  const isFallback = !suite.usesTsconfigPaths;
  const folders = [
    ...suite.moduleFolders.map((each) => pathOf(each)),
    ...tsconfig.baseUrl ? [tsconfig.baseUrl] : [],
  ];
  const aliases: Alias[] = [
    ...suite.aliases.map(aliasFrom),
    ...tsconfig.aliases.map((alias) => ({ ...alias, isFallback })),
    {
      find: /^[^./]/,
      isFallback: true,
      replace: (name) => folders.map((each) => `${each}/${name}`),
    },
  ];
  const isPackage = (name: string): boolean =>
    isBuiltin(name) || !!installed(root, /^(@[^/]*\/)?[^/]*/.exec(name)![0] || "-");
  const aliasOf = (name: string): Alias | undefined =>
    aliases.find((alias) => matches(alias, name) && !(alias.isFallback && isPackage(name)));
  // Vite takes a path that starts with a slash to be below the root, if it is nowhere else.
  const placesOf = (target: string, from: string): string[] =>
    isAbsolute(target)
      ? [target, root + target]
      : target.startsWith(".")
      ? [pathOf(from, target), pathOf(root, target)]
      : [];

  const entries = new Map<string, string>();
  for (const alias of aliases) {
    const { find } = alias;
    const prefix = typeof find === "string"
      ? find.replace(/\/?$/, "/")
      : /^\^((?:[\w@~#-]|\\\W)+\\\/)(?:\(\.[*+]\)\$?)?$/.exec(find.source)?.[1]?.replace(
        /\\(.)/g,
        "$1",
      );
    if (!prefix || aliasOf(prefix + PROBE) !== alias) continue;
    const [target = ""] = alias.replace(prefix + PROBE);
    const folder = target.endsWith(`/${PROBE}`) &&
      placesOf(target.slice(0, -PROBE.length), root).find(isFolder);
    if (folder) entries.set(prefix, `${urlFrom(root, folder)}/`);
  }
  const prefixes = [...entries];

  for (const file of files) {
    for (const [, name = ""] of readFileSync(file, "utf8").matchAll(SPECIFIER)) {
      const alias = entries.has(name) ? undefined : aliasOf(name);
      if (!alias) continue;
      const [from, targets] = [dirname(file), alias.replace(name)];
      const found = targets.flatMap((each) => placesOf(each, from)).map(moduleAt).find(Boolean);
      const other = targets.find((each) => !isAbsolute(each) && !each.startsWith("."));
      const isRelative = name.startsWith(".");
      if (!found) {
        if (!other || other === name) continue;
        if (isRelative) notes.lost.add(`${suite.source}: the alias ${alias.find} to ${other}`);
        else {entries.set(
            name,
            isBuiltin(other) ? other.replace(/^(node:)?/, "node:") : `npm:${other}`,
          );}
      } else if (isRelative) {
        const path = pathOf(from, name);
        if (moduleAt(path) !== found) entries.set(urlFrom(root, path), urlFrom(root, found));
      } else {
        const isCovered = prefixes.some(([prefix, folder]) =>
          name.startsWith(prefix) &&
          moduleAt(pathOf(root, folder, name.slice(prefix.length))) === found
        );
        if (!isCovered) entries.set(name, urlFrom(root, found));
      }
    }
  }
  return Object.fromEntries([...entries].sort(([a], [b]) => a < b ? -1 : 1));
}
