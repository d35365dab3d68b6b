// Finds the project's Deno configs without starting Deno, so that a run with no settings pays nothing.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { findFlag, type Flag, hasFlag } from "../arguments/arguments.ts";

/** Parsed JSON. */
// deno-lint-ignore no-explicit-any
export type Json = Record<string, any>;

/** A `deno.json` or `deno.jsonc`. */
export interface ConfigFile {
  path: string;
  json: Json;
}

/** The path of the config in a folder, if it has one. */
export function configIn(folder: string): string | undefined {
  return ["deno.json", "deno.jsonc"].map((name) => join(folder, name)).find(existsSync);
}

/** A JSON or JSONC file. One that cannot be read is left for Deno to report. */
export async function readJson(path: string): Promise<Json> {
  let text = "";
  try {
    text = readFileSync(path, "utf8").replace(/^\ufeff/, "");
    return { ...JSON.parse(text) };
  } catch {
    if (!text) return {};
    return (await import("./jsonc.ts")).parseJsonc(text) ?? {};
  }
}

/** The folders that a workspace's entry names. */
function expand(folder: string, [part, ...rest]: string[]): string[] {
  if (part === undefined) return [folder];
  if (!part.includes("*")) return expand(join(folder, part), rest);
  const literal = (text: string): string => text.replace(/[^\w]/g, "\\$&");
  const pattern = new RegExp(`^${part.split("*").map(literal).join(".*")}$`);
  const inside = (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .filter(({ name }) => pattern.test(name)).map(({ name }) => join(folder, name));
  if (part !== "**") return inside.flatMap((each) => expand(each, rest));
  return [...expand(folder, rest), ...inside.flatMap((each) => expand(each, [part, ...rest]))];
}

/** The member folders of the workspace whose root is this folder. */
export async function membersOf(folder: string, json: Json): Promise<string[]> {
  const { workspaces } = await readJson(join(folder, "package.json"));
  const entries = [json.workspace?.members ?? json.workspace, workspaces?.packages ?? workspaces]
    .flat().filter((entry) => typeof entry === "string");
  const folders = (list: string[]): string[] =>
    list.flatMap((entry) => expand(folder, entry.replace(/^!/, "").split("/")));
  const excluded = folders(entries.filter((entry) => entry.startsWith("!")));
  return [...new Set(folders(entries))].filter((each) => !excluded.includes(each));
}

/** The run's root config, then those of its workspace's members. */
export async function findConfigs(
  flags: readonly Flag[],
  from = process.cwd(),
): Promise<ConfigFile[]> {
  if (hasFlag(flags, "--no-config")) return [];
  const named = findFlag(flags, "--config")?.value;
  let found: ConfigFile[] = [];
  for (let folder = named ? dirname(resolve(named)) : from;; folder = dirname(folder)) {
    const path = named && found.length === 0 ? resolve(named) : configIn(folder);
    if (path) {
      const json = await readJson(path);
      const members = (await membersOf(folder, json)).map(configIn)
        .filter((each) => each !== undefined).filter((each) => each !== path);
      // The nearest config is the root, unless one further up has it as a member.
      if (found.length === 0 || members.includes(found[0]!.path)) {
        found = [{ path, json }];
        for (const path of members) found.push({ path, json: await readJson(path) });
      }
    }
    if (folder === dirname(folder)) return found;
  }
}
