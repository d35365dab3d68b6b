import { dirname } from "node:path";
import type { Json } from "../project/config_files.ts";
import { shownPath } from "../system/paths.ts";
import { readStrictly } from "./read_strictly.ts";
import { installed, isFile, pathOf } from "../system/files.ts";
import { escapeRegExp } from "./globs.ts";
import type { Alias, Notes } from "./suite.ts";

/** The options that change the code that Deno emits. */
const EMIT = `jsxFactory jsxFragmentFactory jsxImportSource experimentalDecorators
  emitDecoratorMetadata useDefineForClassFields verbatimModuleSyntax`.split(/\s+/);

/** What a tsconfig.json says about running its code. */
export interface Tsconfig {
  compilerOptions: Json;
  aliases: Alias[];
  baseUrl?: string;
}

function optionsOf(path: string, notes: Notes, seen: string[] = []): Json {
  if (seen.includes(path)) return {};
  const folder = dirname(path);
  const { extends: parents = [], references = [], files, compilerOptions } = readStrictly(path);
  // Vite's templates keep the options in the configs that an empty one refers to.
  const referred = files?.length === 0
    ? references.map((each: Json) => pathOf(folder, each.path))
    : [];
  const inherited = [...[parents].flat(), ...referred.reverse()].map((name: string) => {
    const file = ["", ".json", "/tsconfig.json"]
      .map((end) =>
        /^([./]|\w:)/.test(name) ? pathOf(folder, name + end) : installed(folder, name + end)
      )
      .find((each) => each && isFile(each));
    if (!file) notes.lost.add(`${shownPath(path)}: extends ${name}, which was not found`);
    return file && optionsOf(file, notes, [...seen, path]);
  });
  const own = { ...compilerOptions };
  if (own.baseUrl !== undefined) own.baseUrl = pathOf(folder, own.baseUrl);
  if (own.paths) own.pathsFolder = folder;
  return Object.assign({}, ...inherited, own);
}

/** Reads the nearest tsconfig.json or jsconfig.json, from a folder up to `top`. */
export function readTsconfig(folder: string, top: string, notes: Notes): Tsconfig {
  const path = [`${folder}/tsconfig.json`, `${folder}/jsconfig.json`].find(isFile);
  if (!path && folder.length > top.length) return readTsconfig(dirname(folder), top, notes);
  const options = path ? optionsOf(path, notes) : {};
  const { baseUrl, pathsFolder, paths = {} } = options;
  const rank = (key: string): number => key.includes("*") ? key.indexOf("*") : 1e6;
  const aliases = Object.keys(paths).sort((a, b) => rank(b) - rank(a)).map((key): Alias => {
    const find = new RegExp(`^${key.split("*").map(escapeRegExp).join("(.*)")}$`);
    const replace = (specifier: string): string[] =>
      paths[key].filter((target: string) => !target.endsWith(".d.ts")).map((target: string) =>
        pathOf(baseUrl ?? pathsFolder, target.replace("*", () => find.exec(specifier)![1] ?? ""))
      );
    return { find, replace };
  });
  return {
    compilerOptions: Object.fromEntries(EMIT.map((key) => [key, options[key]])),
    aliases,
    baseUrl,
  };
}
