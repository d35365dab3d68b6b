// `rhum --init`: writes the Deno configs with which a suite for Vitest or Jest runs unedited.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { UsageError } from "../arguments/usage_error.ts";
import { findDeno } from "../system/find_deno.ts";
import { configIn, type Json } from "../project/config_files.ts";
import { addToJson } from "./add_to_json.ts";
import { readStrictly } from "./evaluate.ts";
import { filesBelow, holds, isFolder, pathFrom, pathOf, SCRIPT, shown } from "../system/files.ts";
import { folderConfig, SETUP } from "./folder_config.ts";
import { jestSuites } from "./jest_suites.ts";
import { jsxAdvice } from "./jsx_in_js.ts";
import { packagesOf, runnerIn } from "./locate.ts";
import { ownImports } from "./own_imports.ts";
import { runArguments } from "./run_arguments.ts";
import type { Notes, Suite } from "./suite.ts";
import { vitestSuites } from "./vitest_suites.ts";
import { writeAll } from "./write_all.ts";

/** What code written for Node and a bundler takes for granted. */
const UNSTABLE = [
  "sloppy-imports",
  "detect-cjs",
  "bare-node-builtins",
  "node-globals",
  "unsafe-proto",
];

/** A member's value for each setting that it must not take from the root. */
const UNSET: Json = {
  dom: false,
  globals: false,
  clearMocks: false,
  resetMocks: false,
  setup: [],
  timeout: 5000,
};

async function findSuites(top: string, notes: Notes): Promise<Suite[]> {
  const suitesIn = (folder: string): Suite[] => {
    const found = runnerIn(folder);
    if (!found) return [];
    return (found.runner === "vitest" ? vitestSuites : jestSuites)(folder, found.path, notes);
  };
  // A config at the root says what runs. Without one, each package runs its own tests.
  const own = runnerIn(top);
  const inPackages = own?.isBare === false ? [] : (await packagesOf(top)).flatMap(suitesIn);
  const atTop = suitesIn(top).map((suite): Suite => ({
    ...suite,
    runs: (file) => suite.runs(file) && !inPackages.some(({ root }) => holds(root, file)),
  }));
  const suites = [...atTop, ...inPackages];
  const outside = suites.find(({ root }) => !holds(top, root) || !isFolder(root));
  if (outside) {
    throw new UsageError(
      `Cannot use ${outside.source}: its root, ${outside.root}, is not a folder inside this one.`,
    );
  }
  if (suites.length > 0) return suites;
  throw new UsageError(
    "Cannot find a Vitest or Jest config here, or either in package.json. Run rhum --init in the project's root.",
  );
}

/** The text of a Deno config that can be added to. */
function textOf(path: string): string {
  if (!existsSync(path)) return "";
  const refuse = (fault: string): never => {
    throw new UsageError(`Cannot add to ${shown(path)}: ${fault}. Nothing was written.`);
  };
  const bytes = readFileSync(path);
  const text = bytes.toString();
  if (text.includes("\0") || !bytes.equals(new TextEncoder().encode(text))) {
    refuse("it is not UTF-8. Save it as that");
  }
  if (readStrictly(path).importMap) {
    refuse('it has "importMap". Move that file\'s entries to "imports"');
  }
  if (/^[^{]/.test(text.replace(/\/\/.*|\/\*[^]*?\*\//g, "").trim())) refuse("it is not an object");
  return text;
}

/** Sets the current folder up, and returns what to tell the user. */
export async function initCommand(words: readonly string[]): Promise<string> {
  const other = words.find((word) => word !== "--init");
  if (other !== undefined) {
    throw new UsageError(`Cannot use ${other} with --init. Write rhum --init alone.`);
  }
  const top = pathOf(process.cwd());
  const notes: Notes = new Set();
  const suites = await findSuites(top, notes);
  const roots = [...new Set(suites.map(({ root }) => root))].sort((a, b) => b.length - a.length);
  const members = roots.filter((root) => root !== top).sort();
  const files = filesBelow(top).filter((file) => SCRIPT.test(file) && !file.endsWith(`/${SETUP}`));

  for (const member of members) {
    notes.add(`${shown(member)}: as the tests' working directory, unless you run Rhum there`);
  }

  const configs = new Map<string, Json>();
  const texts = new Map<string, string>();
  const kept: string[] = [];
  const wanted = files.filter((file) => suites.some((suite) => suite.runs(file)));
  const total = wanted.length;
  for (const root of roots) {
    const own = files.filter((file) => roots.find((each) => holds(each, file)) === root);
    const { json, setup } = folderConfig(root, suites, own, wanted, top, notes);
    configs.set(root, json);
    const path = `${root}/${SETUP}`;
    if (setup && !existsSync(path)) texts.set(path, setup);
    else if (setup && readFileSync(path, "utf8").replaceAll("\r\n", "\n") !== setup) {
      kept.push(`${shown(path)}: remove it to have it written again`);
    }
  }

  const own = ownImports(top, [...new Set(suites.map(({ runner }) => runner))]);
  const main = configs.get(top) ?? { rhum: { compat: suites[0]!.runner }, test: { include: [] } };
  configs.set(top, {
    ...main,
    imports: { ...main.imports, ...own.imports },
    scopes: own.scopes,
    workspace: members.length > 0 ? members.map((each) => pathFrom(top, each)) : undefined,
    unstable: UNSTABLE,
    nodeModulesDir: "manual",
    lock: existsSync(`${top}/deno.lock`) ? undefined : false,
  });
  for (const member of members) {
    for (const key in UNSET) if (key in main.rhum) configs.get(member)!.rhum[key] ??= UNSET[key];
  }

  // Files that run in parallel share one working directory.
  const moves = wanted.some((file) => /\bchdir\s*\(|\bcd\s*\(/.test(readFileSync(file, "utf8")));
  const flags = ["-A", "--no-check", ...moves ? [] : ["--parallel"]];
  for (const [folder, json] of configs) {
    const path = configIn(folder) ?? `${folder}/deno.json`;
    const before = textOf(path);
    const { text, conflicts } = addToJson(before, json);
    if (text !== before) texts.set(path, text);
    if (text.startsWith("\ufeff")) {
      kept.push(`${shown(path)}: its byte-order mark, which Deno refuses. Remove it`);
    }
    for (const { path: keys, wanted } of conflicts) {
      if (keys[0] === "unstable") flags.push(...UNSTABLE.map((name) => `--unstable-${name}`));
      else kept.push(`${shown(path)}: ${keys.join(".")} would be ${JSON.stringify(wanted)}`);
    }
  }
  if (total === 0) {
    throw new UsageError(
      `Cannot find a test file that ${suites[0]!.source} would run. Nothing was written.`,
    );
  }
  writeAll(texts);

  const list = (title: string, lines: string[]): string | false =>
    lines.length > 0 && [title, ...lines].join("\n  ");
  const [program, ...first] = findDeno();
  const hasDeno = typeof Deno !== "undefined" ||
    !spawnSync(program!, [...first, "--version"]).error;
  return [
    list("Wrote:", [...texts.keys()].map(shown).sort()) || "Nothing to change.",
    list("Left as it was, though the suite may need otherwise:", kept),
    list("Not carried over:", [...notes]),
    jsxAdvice(files),
    own.advice,
    suites.length > 1 &&
    `The command below covers all ${suites.length} projects. To run only some, add their paths.`,
    !hasDeno && "Deno is missing. Install it with: npm install --save-dev deno",
    list(
      `Found ${total} test file${total === 1 ? "" : "s"}. To run the suite:`,
      runArguments(top, suites, wanted).map((words) => [own.command, ...flags, ...words].join(" ")),
    ),
  ].filter(Boolean).join("\n\n");
}
