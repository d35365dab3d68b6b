// Under a toolchain Deno reads no deno.json, and finds packages only in `node_modules`. An installed
// Rhum has its own there. A checkout has them in Deno's cache, so it needs an import map.

import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { OWN_SOURCE, ownModule } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { type Flag, flagOf } from "../../arguments/arguments.ts";

/** Copies the CommonJS package whose main file this is, with those that it requires, and gives the copy's. */
function copyPackage(name: string, main: string, folder: string): string {
  let home = dirname(main);
  while (!existsSync(join(home, "package.json"))) home = dirname(home);
  const copy = join(folder, "node_modules", name);
  cpSync(home, copy, { recursive: true, dereference: true });
  const { dependencies = {} } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
  for (const each of Object.keys(dependencies)) {
    copyPackage(each, createRequire(main).resolve(each), folder);
  }
  return join(copy, relative(home, main));
}

/** The flags by which isolates find Rhum's own packages. What they need is written into `folder`. */
export function ownPackageFlags(folder: string): Flag[] {
  if (!ownModule("cli/main").endsWith(".ts")) return [];
  const clock = "@sinonjs/fake-timers";
  const own = {
    "@std/assert": import.meta.resolve("@std/assert"),
    "@std/fmt/colors": import.meta.resolve("@std/fmt/colors"),
    [clock]: urlOfPath(copyPackage(clock, fileURLToPath(import.meta.resolve(clock)), folder)),
  };
  const path = join(folder, "import_map.json");
  writeFileSync(path, JSON.stringify({ scopes: { [OWN_SOURCE]: own } }));
  return [flagOf("--import-map", urlOfPath(path))];
}
