import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BrowserKind, findBrowser } from "../../../browser/host/find_browser.ts";
import { Host } from "../../../browser/host/host.ts";
import { loadPuppeteer } from "../../../browser/host/puppeteer.ts";
import { denoIsAtLeast } from "../../../runtime/deno_core.ts";
import { SCRIPT } from "../../../runtime/extensions.ts";
import { OWN_SOURCE, ownModule } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { HOST_VARIABLE } from "../../../runtime/protocol.ts";
import {
  type Flag,
  flagOf,
  hasFlag,
  type TestArguments,
  wordsOf,
} from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { isFolder } from "../../system/files.ts";
import { startWithStubs } from "../assets/stubbed_process.ts";
import { browserUse } from "../../arguments/browser_flags.ts";
import { bundleSettings } from "./bundle_settings.ts";
import { discover, type Discovery, shardOf } from "../../project/discovery.ts";
import { type Glob, isLocal, readGlob, wordsFor } from "../../project/globs.ts";
import { checkPaths, exclusionsOf } from "../../project/path_arguments.ts";
import { checkDomLines } from "../../project/dom_lines.ts";
import { setupImports, suitePaths } from "../../project/browser_files.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";
import { emptyRecord, type RunRecord } from "../../results/record.ts";
import { type DenoRun, runDeno } from "../deno_run.ts";
import { startCheck } from "../type_check.ts";

const PATTERNS = ["*_test.browser.*", "*.test.browser.*"];
/** Vite's own declarations merge with these. */
const ENV_TYPES =
  `interface ImportMetaEnv { MODE: string; BASE_URL: string; DEV: boolean; PROD: boolean; SSR: boolean }
interface ImportMeta { readonly env: ImportMetaEnv }`;
/** Not forwarded: no test code runs in Deno to need a permission, and types are checked apart. */
const NOT_FOR_ISOLATES =
  /^--((allow|deny|ignore)-(?!import|scripts).*|permission-set|(no-)?check)$/;

/** Under these, a file that was loaded ahead of its isolate might be the wrong one, or not run. */
const UNSURE_OF_ORDER = [
  "--shuffle",
  "--parallel",
  "--fail-fast",
  "--changed",
  "--related",
  "--update-snapshots",
];

function orFail<T>(found: T | string): T {
  if (typeof found === "string") throw new UsageError(found);
  return found;
}

/** The paths, with each folder turned into globs, which Deno matches under its own exclusions. */
function globsFor(paths: string[]): (Glob | string)[] {
  return (paths.length > 0 ? paths : ["."]).flatMap((word): (Glob | string)[] => {
    if (!isLocal(word)) return [word];
    const { base, parts } = readGlob(word);
    if (parts.length > 0) return [word];
    if (!existsSync(base)) throw new UsageError(`Cannot find ${word}. Check the path.`);
    return isFolder(base) ? PATTERNS.map((pattern) => ({ base, parts: ["**", pattern] })) : [word];
  });
}

/** The test files of a run under `--browser`, and the paths that give them to Deno. */
export async function findBrowserTests(
  args: TestArguments,
): Promise<Discovery & { paths: string[] }> {
  const paths = wordsFor(globsFor(args.paths), await exclusionsOf(args));
  const named = await discover(args, paths);
  const added = suitePaths(args, named.files);
  paths.push(...added);
  const found = added.length > 0 ? await discover(args, paths) : named;
  return { ...found, paths, files: found.files.filter((url) => SCRIPT.test(url)) };
}

/** Runs the tests under `--browser`. */
export async function runInBrowser(args: TestArguments, kind?: BrowserKind): Promise<RunRecord> {
  if (!denoIsAtLeast("2.9.0")) {
    throw new UsageError("Cannot use --browser: it needs Deno 2.9.0 or later. Run `deno upgrade`.");
  }
  const { kinds, isHeaded } = args.browser!;
  const screenshotSuffix = kinds.length > 1 ? `-${kind}` : "";
  const executable = orFail(findBrowser(kind));
  const [found, loaded] = await Promise.all([findBrowserTests(args), loadPuppeteer()]);
  const puppeteer = orFail(loaded);
  const { paths, files: all } = found;
  if (all.length === 0) {
    if (hasFlag(args.flags, "--permit-no-files") && !found.error) return emptyRecord();
    throw new UsageError(
      found.error ??
        `Cannot find a browser test. Name a file ${PATTERNS.join(" or ")}, or give its path.`,
    );
  }
  checkPaths(args.paths, all, args);
  const files = shardOf(all, args);
  checkDomLines(files);
  const mayImport = hasFlag(args.flags, "--allow-all") ? [flagOf("--allow-import")] : [];
  const flags = [...args.flags.filter(({ name }) => !NOT_FOR_ISOLATES.test(name)), ...mayImport];
  const importFlags = flags.filter(({ name }) => browserUse(name) === "bundling");
  const imports = await bundleSettings(importFlags, args.projects);

  return await inTemporaryFolder(async (folder) => {
    const own = { runtime: ownModule("browser/page/main"), ownSource: OWN_SOURCE };
    const entries = args.projects &&
      new (await import("./page_entries.ts")).PageEntries(
        args.projects,
        folder,
        args.flags,
      );
    const host = new Host({
      entries,
      screenshotSuffix,
      puppeteer,
      executable,
      isHeaded,
      folder,
      files,
      isInOrder: !hasFlag(flags, ...UNSURE_OF_ORDER),
      imports,
      ...own,
    });
    try {
      Deno.env.set(HOST_VARIABLE, `${host.port} ${host.secret}`);
      return await runDeno(args, {
        paths,
        flags: [
          ...flags,
          flagOf("--no-check"),
          flagOf("--allow-net", `127.0.0.1:${host.port}`),
          flagOf("--allow-env", HOST_VARIABLE),
          flagOf("--preload", ownModule("browser/host/test_isolate")),
        ],
        finish: checkTypes({ ...args, paths }, files, folder, importFlags),
      });
    } finally {
      await host.close();
    }
  });
}

/** Starts checking the files' types together with the DOM's, unless `--no-check` is given. */
function checkTypes(
  args: TestArguments,
  files: string[],
  folder: string,
  importFlags: Flag[],
): DenoRun["finish"] {
  const { flags } = args;
  if (wordsOf(flags).includes("--no-check")) return;
  const entry = join(folder, "browser_tests.ts");
  const imports = files.map((url) => `import ${JSON.stringify(url)};\n`);
  writeFileSync(join(folder, "env.d.ts"), ENV_TYPES);
  writeFileSync(
    entry,
    `/// <reference lib="dom" />\n/// <reference path="./env.d.ts" />\n${imports.join("")}` +
      setupImports(args.projects),
  );
  const all = wordsOf(flags).includes("--check=all") ? ["--all"] : [];
  const command = ["check", "--quiet", ...all, urlOfPath(entry)];
  return startCheck(startWithStubs(args, importFlags, (words) => [...command, ...words]));
}
