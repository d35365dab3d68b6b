// Finds the test files that need an isolate of their own, and whether the others' imports must be
// watched, by reading them and what they import.
// What escapes this reading is refused by the entry module as it happens.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { SCRIPT } from "../../../runtime/extensions.ts";
import { OWN_SOURCE } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { scanImports } from "../../../runtime/scan_imports.ts";
import { sourceText } from "../../../runtime/source_text.ts";
import { hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import { shortPath } from "../../system/paths.ts";
import type { Configs } from "../../project/configs.ts";
import { askDeno } from "../../project/test_graph.ts";
import { findTies } from "./ties.ts";

/** In a module that files import, a sign that it may declare something as it loads. */
const MAY_DECLARE =
  /\b((before|after)(Each|All)|addEqualityTesters|addSnapshotSerializer|Deno\.test|testSuite)\b|\/bdd\b|\bexpect\.extend\b|\bextend\b.*= expect\b/;
/** A sign that packages can find the hooks or `expect` as globals, as Testing Library does. */
const SETS_GLOBALS =
  /\b(globalThis|global|window|self)\b[^;()]{0,200}\b((before|after)(Each|All)|expect)\b(?![.(])|\bassign\(\s*globalThis\b/;
/** Packages that register hooks or snapshots with Deno. */
const TIED_PACKAGE = /^node:test$|^(?!file:).*\b(testing|std)\b.*\/(unstable.)?(bdd|snapshot)\b/;
/** The line by which a file asks for an isolate of its own. */
export const OWN_ISOLATE = /^\s*\/\/ rhum: own isolate\b/m;

const PACKAGE_NAME = /^(?:npm:)?((?:@[\w.-]+\/)?[\w.-]+)(?:[@/]|$)/;
const COMMENT_LINE = /^[ \t]*(\/\/.*|\/?\*(?!.*\*\/.).*)$/gm;

/** What the source of the test files says. */
export interface Reading {
  /** Why each test file that cannot share an isolate cannot. */
  reasons: Map<string, string>;
  /** Whether a module or package that they import may declare a hook, test or matcher. */
  sharesDeclarations: boolean;
}

/** Reads the test files, and the local modules that they import. */
export async function findOwnIsolates(
  files: readonly string[],
  configs: Configs,
  args: TestArguments,
): Promise<Reading> {
  const reasons = new Map<string, string>();
  const declarers: string[] = [];
  /** Each package's name, and a module that imports it. */
  const packages = new Map<string, string>();
  let setsGlobals = false;
  const importers = new Map<string, string[]>(files.map((file) => [file, []]));
  const texts = new Map<string, string>();
  const resolve = resolverFor(files, configs, args);
  for (const url of importers.keys()) {
    const text = texts.set(url, read(url)).get(url)!;
    const code = text.replace(COMMENT_LINE, "");
    if (OWN_ISOLATE.test(text)) reasons.set(url, `${shortPath(url)} asks for one`);
    if (MAY_DECLARE.test(code)) declarers.push(url);
    setsGlobals ||= SETS_GLOBALS.test(code);

    for (const { specifier } of scanImports(text).imports) {
      for (const imported of await resolve(specifier, url)) {
        if (TIED_PACKAGE.test(imported)) reasons.set(url, `${shortPath(url)} imports ${specifier}`);
        const isRhum = /^rhum(\/|$)/.test(specifier) || imported.startsWith(OWN_SOURCE);
        const name = PACKAGE_NAME.exec(imported)?.[1];
        if (name && name !== "rhum") packages.set(name, url);
        if (isRhum || !imported.startsWith("file:")) continue;
        if (!importers.has(imported)) importers.set(imported, []);
        importers.get(imported)!.push(url);
      }
    }
  }
  const [tests, isShuffled] = [new Set(files), hasFlag(args.flags, "--shuffle")];
  const ties = await findTies(
    [...texts].filter(([url]) => SCRIPT.test(url))
      .map(([url, text]) => ({ url, text, isTest: tests.has(url), isShuffled })),
  );
  for (const [url, tie] of ties) {
    if (!reasons.has(url)) reasons.set(url, `${shortPath(url)} ${tie}`);
  }
  const isImported = (url: string): boolean => importers.get(url)!.length > 0;
  for (const [url, reason] of reasons) {
    for (const importer of importers.get(url)!) {
      if (!reasons.has(importer)) reasons.set(importer, reason);
    }
  }

  for (const url of files) {
    const member = configs.ownPermissions(url);
    if (member) reasons.set(url, `${shortPath(member)} has permissions of its own`);
    if (!/^file:.*(?<!\.d)\.m?[jt]sx?$/.test(url)) {
      reasons.set(url, `${shortPath(url)} is not a local ES module`);
    }
  }
  return {
    reasons: new Map(files.flatMap((url) => reasons.has(url) ? [[url, reasons.get(url)!]] : [])),
    sharesDeclarations: setsGlobals || declarers.some(isImported) ||
      [...packages].some(([name, importer]) => dependsOnRhum(name, importer)),
  };
}

/** Makes a function that gives whatever a specifier may stand for. A linked package is the project's own. */
function resolverFor(
  files: readonly string[],
  configs: Configs,
  args: TestArguments,
): (specifier: string, importer: string) => Promise<string[]> {
  let graph: ReturnType<typeof askDeno> | undefined;
  return async (specifier, importer) => {
    const found = configs.resolve(specifier, importer).map(withExtension);
    const name = PACKAGE_NAME.exec(specifier)?.[1];
    if (!name || name === "rhum" || name.startsWith(".") || found.some(isFile)) return found;
    const folder = packageFolder(name, importer);
    if (folder ? folder.includes("/node_modules/") : !configs.hasMember(name)) return found;
    // Only Deno knows which of the package's files an import means. Its graph has no `require`.
    const info = await (graph ??= askDeno(files, args));
    const url = info?.modules.find((each) => each.specifier === importer)?.dependencies
      ?.find((each) => each.specifier === specifier)?.code?.specifier;
    try {
      const path = url
        ? realpathSync(new URL(info!.redirects[url] ?? url))
        : createRequire(importer).resolve(specifier);
      return [...found, urlOfPath(path)];
    } catch {
      // Deno reports an import that leads nowhere.
      return found;
    }
  };
}

function isFile(url: string): boolean {
  return url.startsWith("file:") && existsSync(new URL(url));
}

/** The module that a sloppy import means. */
function withExtension(url: string): string {
  if (!url.startsWith("file:") || /\.([cm]?tsx?|json)$/.test(url)) return url;
  const stem = url.replace(/\.js$|\/$/, "");
  const others = ["", "/index"].flatMap((name) =>
    ["ts", "tsx", "js", "jsx"].map((extension) => `${stem}${name}.${extension}`)
  );
  return [...url.endsWith(".js") ? [url] : [], ...others].find((each) =>
    existsSync(new URL(each))
  ) ??
    url;
}

/** The URL of the folder in which an installed package really is. */
function packageFolder(name: string, importer: string): string | undefined {
  if (!importer.startsWith("file:")) return;
  for (let folder = new URL(".", importer);; folder = new URL("..", folder)) {
    const installed = new URL(`${folder}node_modules/${name}`);
    if (existsSync(installed)) return `${urlOfPath(realpathSync(installed))}/`;
    if (folder.href === new URL("..", folder).href) return;
  }
}

function dependsOnRhum(name: string, importer: string): boolean {
  return /"rhum"\s*:/.test(read(`${packageFolder(name, importer)}package.json`));
}

function read(url: string): string {
  try {
    return sourceText(readFileSync(fileURLToPath(url)));
  } catch {
    // Deno reports a module that it cannot read.
    return "";
  }
}
