import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import * as util from "node:util";
import { expandEnv, referencesIn } from "../../runtime/env_files.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { EnvFile } from "../../runtime/protocol.ts";
import type { Flag } from "../arguments/arguments.ts";

/** A later one wins. */
/** The files that Vite reads for a test run, in order. */
export const ENV_FILES = [".env", ".env.local", ".env.test", ".env.test.local"];

/**
 * What Vite takes from the `.env` files of a folder: the `VITE_` variables, and those that they
 * refer to. They are not expanded here, since only the test's isolate knows its permissions.
 */
export function readEnvFiles(folder: string): EnvFile[] {
  const files = ENV_FILES.map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => {
      const parsed = util.parseEnv(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
      return { url: urlOfPath(path), entries: Object.entries(parsed) as [string, string][] };
    });
  const all = files.flatMap(({ entries }) => entries);
  const used = new Set(all.map(([name]) => name).filter((name) => name.startsWith("VITE_")));
  for (const each of used) {
    for (const [, value] of all.filter(([name]) => name === each)) {
      referencesIn(value).forEach((name) => used.add(name));
    }
  }
  return files.map(({ url, entries }) => (
    { url, variables: Object.fromEntries(entries.filter(([name]) => used.has(name))) }
  ));
}

/** The variables for a page. It needs no permission, so it lacks only what a flag denies. */
export function pageEnv(files: readonly EnvFile[], flags: readonly Flag[]): Record<string, string> {
  const fold = (name: string): string => process.platform === "win32" ? name.toUpperCase() : name;
  const denied = flags.filter(({ name }) => name === "--deny-env" || name === "--ignore-env")
    .flatMap(({ value }) => fold(value || "*").split(","));
  const isDenied = (name: string): boolean =>
    denied.some((each) => each.endsWith("*") ? name.startsWith(each.slice(0, -1)) : name === each);
  return expandEnv(files, {
    stateOf: (name) => isDenied(fold(name)) ? "denied" : "granted",
    get: (name) => process.env[name],
  }).values;
}
