import { Map, Object } from "./globals.ts";
import type { EnvFile } from "./protocol.ts";

const REFERENCE = /\\\$|\$\{(\w+)(?::?-([^}]*))?\}|\$([A-Za-z_]\w*)/g;

/** What a test may know of the real environment. */
export interface Outer {
  /** Whether it has the permission for a variable, as `Deno.permissions` would say. */
  stateOf(name: string): "granted" | "prompt" | "denied";
  get(name: string): string | undefined;
}

/** The `VITE_` variables of some `.env` files. */
export interface Expanded {
  values: Record<string, string>;
  /** For each that is left out, the variable that it needs and the test may not read. */
  withheld: Map<string, string>;
}

/** The names that a value refers to. */
export function referencesIn(value: string): string[] {
  return [...value.matchAll(REFERENCE)].flatMap(([, braced, , bare]) => braced ?? bare ?? []);
}

/** Expands `$NAME` as Vite does. The real environment wins over the files, and a later file wins. */
export function expandEnv(files: readonly EnvFile[], outer: Outer): Expanded {
  const all = new Map(files.flatMap(({ variables }) => Object.entries(variables)));
  let needed: string | undefined;
  const valueOf = (name: string, above: string[], hasFallback: boolean): string | undefined => {
    const state = outer.stateOf(name);
    const own = above.includes(name) ? "" : all.get(name);
    if (state === "denied" || (state === "prompt" && own === undefined)) {
      if (!hasFallback) needed ??= name;
      return;
    }
    return (state === "granted" ? outer.get(name) : undefined) ?? own?.replace(
      REFERENCE,
      (_, braced, fallback, bare) =>
        braced ?? bare
          ? valueOf(braced ?? bare, [...above, name], fallback !== undefined) || (fallback ?? "")
          : "$",
    );
  };
  const expanded: Expanded = { values: {}, withheld: new Map() };
  for (const name of [...all.keys()].filter((name) => name.startsWith("VITE_"))) {
    needed = undefined;
    const value = valueOf(name, [], false)!;
    if (needed) expanded.withheld.set(name, needed);
    else expanded.values[name] = value;
  }
  return expanded;
}
