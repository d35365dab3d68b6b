// `rhum --init`: writes the Deno configs with which a suite for Vitest or Jest runs unedited.

import { existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { SCRIPT } from "../../runtime/extensions.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { configIn } from "../project/config_files.ts";
import { filesBelow, holds, isFolder, pathOf, shellWord } from "../system/files.ts";
import { shownPath } from "../system/paths.ts";
import { addToJson } from "./add_to_json.ts";
import { askRunner } from "./ask_runner.ts";
import { checkWork, hasDeno } from "./check_work.ts";
import { type Plan, planConfigs, UNSTABLE } from "./deno_configs.ts";
import { findRunners } from "./find_runners.ts";
import { jsxAdvice } from "./jsx_in_js.ts";
import { ownImports } from "./own_imports.ts";
import { readStrictly } from "./read_strictly.ts";
import { runsOf } from "./run_arguments.ts";
import { GLOBAL_SETUP, SETUP } from "./setup_modules.ts";
import type { Notes, Origin } from "./suite.ts";
import { writeAll } from "./write_all.ts";

const UNCHECKED =
  "So --init read the config itself, and its test files were not checked against the runner's.\n" +
  "To get that check, install what is named above, and run rhum --init again.";

const list = (title: string, lines: string[]): string | false =>
  lines.length > 0 && [title, ...lines].join("\n  ");
const isGenerated = (file: string): boolean =>
  [SETUP, GLOBAL_SETUP].some((name) => file.endsWith(`/${name}`));

async function findOrigins(top: string, notes: Notes): Promise<Origin[]> {
  const origins: Origin[] = [];
  for (const found of await findRunners(top)) origins.push(await askRunner(found, notes));
  if (origins.length === 0) {
    throw new UsageError(
      "Cannot find a Vitest or Jest config here, or either in package.json. Run rhum --init in the project's root.",
    );
  }
  for (const { folder, projects } of origins) {
    // A runner with no config would also take the files of the packages, which have their own.
    const inner = origins.filter((each) => folder === top && each.folder !== top);
    for (const suite of projects) {
      suite.files = suite.files.filter((file) =>
        !isGenerated(file) && !inner.some((each) => holds(each.folder, file))
      );
      if (holds(top, suite.root) && isFolder(suite.root)) continue;
      throw new UsageError(
        `Cannot use ${suite.source}: its root, ${suite.root}, is not a folder inside this one.`,
      );
    }
  }
  if (origins.some(({ projects }) => projects.some(({ files }) => files.length > 0))) {
    return origins;
  }
  throw new UsageError(
    `Cannot find a test file that ${origins[0]!.source} would run. Nothing was written.`,
  );
}

/** The text of a Deno config that can be added to. */
function textOf(path: string): string {
  if (!existsSync(path)) return "";
  const refuse = (fault: string): never => {
    throw new UsageError(`Cannot add to ${shownPath(path)}: ${fault}. Nothing was written.`);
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

/** Writes what the files lack. Gives their paths, the values that were kept, and the flags that make up for one. */
function write({ configs, modules }: Plan): { written: string[]; kept: string[]; flags: string[] } {
  const texts = new Map<string, string>();
  const kept: string[] = [];
  const flags: string[] = [];
  for (const [path, text] of modules) {
    if (!existsSync(path)) texts.set(path, text);
    else if (readFileSync(path, "utf8").replaceAll("\r\n", "\n") !== text) {
      kept.push(`${shownPath(path)}: remove it to have it written again`);
    }
  }
  for (const [folder, json] of configs) {
    const path = configIn(folder) ?? `${folder}/deno.json`;
    const before = textOf(path);
    const { text, conflicts } = addToJson(before, json);
    if (text !== before) texts.set(path, text);
    if (text.startsWith("\ufeff")) {
      kept.push(`${shownPath(path)}: its byte-order mark, which Deno refuses. Remove it`);
    }
    for (const { path: keys, wanted } of conflicts) {
      if (keys[0] === "unstable") flags.push(...UNSTABLE.map((name) => `--unstable-${name}`));
      else kept.push(`${shownPath(path)}: ${keys.join(".")} would be ${JSON.stringify(wanted)}`);
    }
  }
  writeAll(texts);
  return { written: [...texts.keys()].map(shownPath).sort(), kept, flags };
}

/** Sets the current folder up, and prints what the user must know. */
export async function initCommand(words: readonly string[]): Promise<void> {
  const other = words.find((word) => word !== "--init");
  if (other !== undefined) {
    throw new UsageError(`Cannot use ${other} with --init. Write rhum --init alone.`);
  }
  const top = pathOf(process.cwd());
  const notes: Notes = { lost: new Set(), other: new Set() };
  const origins = await findOrigins(top, notes);
  const suites = origins.flatMap(({ projects }) => projects);
  const wanted = [...new Set(suites.flatMap((suite) => suite.files))];
  const files = [...new Set([...filesBelow(top), ...wanted])]
    .filter((file) => SCRIPT.test(file) && !isGenerated(file));
  const own = ownImports(top, [...new Set(origins.map(({ runner }) => runner))]);
  const plan = await planConfigs(top, origins, files, own, notes);
  const { written, kept, flags: more } = write(plan);

  // Files that run in parallel share one working directory.
  const isSerial = origins.some((each) => each.isSerial) ||
    wanted.some((file) => /\bchdir\s*\(|\bcd\s*\(/.test(readFileSync(file, "utf8")));
  const flags = ["-A", "--no-check", ...isSerial ? [] : ["--parallel"], ...more];
  const hasThresholds = plan.configs.get(top)!.coverage && origins[0]!.coverage!.isOn;
  const runs = runsOf(top, suites);
  const commands = runs.map(({ inBrowser, paths }) => {
    const mode = inBrowser ? ["--browser"] : hasThresholds ? ["--coverage"] : [];
    return [own.command, ...flags, ...mode, ...paths.map(shellWord)].join(" ");
  });
  const unasked = [...new Set(origins.flatMap((each) => each.unasked ?? []))];
  const faults = hasDeno() ? await checkWork(flags, runs) : [];
  // Without the runner's own list of files, a difference is only a warning.
  const hasFailed = faults.length > 0 && unasked.length === 0;
  const jsx = jsxAdvice(files);
  const throughToolchain = origins.filter((each) => !each.unasked).map(({ folder, flag }) =>
    `${own.command} ${flag} -A${folder === top ? "" : `   (in ${shownPath(folder)})`}`
  );
  const total = `${wanted.length} test file${wanted.length === 1 ? "" : "s"}`;
  const paragraphs = [
    list("Wrote:", written) || "Nothing to change.",
    list("Left as it was, though the suite may need otherwise:", kept),
    list("Notes:", [...notes.other]),
    list("Not carried over, so tests may pass or fail differently:", [...notes.lost]),
    jsx,
    (notes.lost.size > 0 || jsx || faults.length > 0) &&
    list("To run the suite through its own config and toolchain instead:", throughToolchain),
    own.advice,
    suites.length > 1 &&
    `The command below covers all ${suites.length} projects. To run only some, add their paths.`,
    unasked.length > 0 && [...unasked, UNCHECKED].join("\n"),
    !hasFailed && list("The command below may not run the whole suite:", faults),
    !hasFailed &&
    list(`Found ${total}. The old config is no longer read. To run the suite:`, commands),
  ];
  console.log(paragraphs.filter(Boolean).join("\n\n"));
  if (!hasFailed) return;
  throw new UsageError(
    `${
      list(`Cannot finish --init: the old runner has ${total}, and this command differs:`, commands)
    }\n` +
      `${faults.join("\n")}\nMend the Deno config, and run rhum --init again.`,
  );
}
