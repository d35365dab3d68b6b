import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import * as util from "node:util";

/** A later one wins. */
const FILES = [".env", ".env.local", ".env.test", ".env.test.local"];
const REFERENCE = /\\\$|\$\{(\w+)(?::?-([^}]*))?\}|\$([A-Za-z_]\w*)/g;

/** What Vite takes from the `.env` files of a folder: the `VITE_` variables, with `$NAME` expanded. */
export function viteEnv(folder: string): Record<string, string> {
  const all: Record<string, string> = {};
  for (const path of FILES.map((name) => join(folder, name))) {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
    Object.assign(all, util.parseEnv(readFileSync(path, "utf8").replace(/^\ufeff/, "")));
  }
  const valueOf = (name: string, outer: string[]): string | undefined =>
    process.env[name] ?? (outer.includes(name) ? "" : all[name])?.replace(
      REFERENCE,
      (_, braced, fallback = "", bare) =>
        braced ?? bare ? valueOf(braced ?? bare, [...outer, name]) || fallback : "$",
    );
  const names = Object.keys(all).filter((name) => name.startsWith("VITE_"));
  return Object.fromEntries(names.map((name) => [name, valueOf(name, [])!]));
}
