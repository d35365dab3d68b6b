// A `// rhum: dom=` line needs the preload of the settings, which costs each isolate time. So a run
// that has no DOM looks for such a line first, and does without the preload if there is none.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import process from "node:process";
import { domLineOf } from "../../compat/environment.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { sourceText } from "../../runtime/source_text.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { discover } from "./discovery.ts";
import { findConfigs } from "./config_files.ts";

const MOST_ENTRIES = 2000;
const TEST_FILE = /(test|__tests__[\\/].*)\.[cm]?[jt]sx?$/;

function domOf(url: string): ReturnType<typeof domLineOf> {
  return domLineOf(sourceText(readFileSync(new URL(url))), url);
}

/** Lets the lines of the run's files take effect. */
export async function allowDomLines(args: TestArguments): Promise<void> {
  const { projects = [], paths, flags } = args;
  const hasRoot = projects.some(({ isRoot }) => isRoot);
  if (hasRoot && projects.some(({ dom, compat }) => dom || compat)) return;
  const configs = await findConfigs(flags);
  const isPlain = !configs.some(({ json }) => json.test?.include ?? json.test?.files);
  const near = isPlain && testFilesIn(paths.length > 0 ? paths : ["."]);
  const { files, error } = near
    ? { files: near.map(urlOfPath), error: undefined }
    : await discover(args);
  // Where the command cannot tell, the isolate finds out.
  let mayHaveLine = error !== undefined;
  for (const url of files) {
    try {
      args.hasDomLines ||= !!domOf(url);
    } catch {
      mayHaveLine = true;
    }
  }
  if (hasRoot || !(mayHaveLine || args.hasDomLines)) return;
  const [config] = configs;
  const root = urlOfPath(join(config ? dirname(config.path) : process.cwd(), sep));
  args.projects = [...projects, {
    root,
    isRoot: true,
    isImplicit: true,
    setup: [],
    globalSetup: [],
  }];
}

/** A page has its own DOM, so there a line is only checked. */
export function checkDomLines(files: readonly string[]): void {
  try {
    files.filter((url) => url.startsWith("file:")).forEach(domOf);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/**
 * At least the files that Deno would take from these paths, if they are few enough to find in less
 * time than it takes to ask Deno.
 */
function testFilesIn(paths: readonly string[]): string[] | undefined {
  const files: string[] = [];
  let left = MOST_ENTRIES;
  try {
    const folders = paths.filter((path) => statSync(path).isDirectory() || !files.push(path));
    for (const folder of folders) {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = resolve(folder, entry.name);
        if (--left < 0) return;
        if (/^(node_modules|\.git)$/.test(entry.name)) continue;
        if (entry.isDirectory()) folders.push(path);
        else if (TEST_FILE.test(path)) files.push(path);
      }
    }
    return files;
  } catch {
    // It is a glob, a URL or a mistake.
    return undefined;
  }
}
