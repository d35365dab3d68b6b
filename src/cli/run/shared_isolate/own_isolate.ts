// Finds the test files that need an isolate of their own, and whether the others' imports must be
// watched, by reading them and what they import.
// What escapes this reading is refused by the entry module as it happens.

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { OWN_SOURCE } from "../../../runtime/own_source.ts";
import { scanImports } from "../../../runtime/scan_imports.ts";
import { sourceText } from "../../../runtime/source_text.ts";
import { findSpiedImports } from "../../../runtime/spied_imports.ts";
import { shortPath } from "../../system/paths.ts";
import type { Configs } from "../../project/configs.ts";

/** Code that Deno or Rhum ties to the isolate: it would reach, or be taken for, the other files. */
const TIED_TO_ISOLATE = new RegExp(
  [
    /\b(assertSnapshot|sanitizeOnly|mockModule|resetModules)\b/,
    /\b(vi|vitest|jest)\s*\.\s*((do|dont|set|un|doUn|deepUn)?[mM]ock|unstable_\w+|isolateModules\w*)(?=\s*[(<])/,
    /\b(Deno\.)?test\.(before\w+|after\w+|sanitizer)|\bDeno\.mainModule\b|\bt\.origin\b/,
    // Under another name, what is done with it cannot be seen.
    /(?<==\s*)Deno(\.test)?(?=\s*[;,]|\s*\n\s*[^.\s])|\bDeno(\[["'`]test["'`]\]|\.test(?=\[))/,
    /\.only\b|\bonly(?=\s*[(:]|\.\w)|(?<=[{,]\s*)only(?=\s*[,}])|(?<=["'])only(?=["']\s*[:\]])/,
  ].map(({ source }) => source).join("|"),
);
/** In a module that files import, a sign that it may declare something as it loads. */
const MAY_DECLARE =
  /\b((before|after)(Each|All)|addEqualityTesters|addSnapshotSerializer|Deno\.test|testSuite)\b|\/bdd\b|\bexpect\.extend\b|\bextend\b.*= expect\b/;
/** A sign that packages can find the hooks or `expect` as globals, as Testing Library does. */
const SETS_GLOBALS =
  /\b(globalThis|global|window|self)\b[^;()]{0,200}\b((before|after)(Each|All)|expect)\b(?![.(])|\bassign\(\s*globalThis\b/;
/** Packages that register hooks or snapshots with Deno. */
const TIED_PACKAGE = /^node:test$|^(?!file:).*\b(testing|std)\b.*\/(unstable.)?(bdd|snapshot)\b/;
/** A test that loads a local module this late has set something up for it, and expects it to run anew. */
const LATE_REQUIRE = /^[ \t].*(?<![.\w$])require\(\s*["'`]\./m;
/** A shuffle mixes the tests of the files that share, and each change of file would end this. */
const FILE_FIXTURE = /\bscope["']?\s*:\s*["'`]file\b/;
/** The line by which a file asks for an isolate of its own. */
export const OWN_ISOLATE = /^\s*\/\/ rhum: own isolate\b/m;

const COMMENT_LINE = /^[ \t]*(\/\/.*|\/?\*(?!.*\*\/.).*)$/gm;

/** What the source of the test files says. */
export interface Reading {
  /** Why each test file that cannot share an isolate cannot. */
  reasons: Map<string, string>;
  /** Whether a module or package that they import may declare a hook, test or matcher. */
  sharesDeclarations: boolean;
}

/** Reads the test files, and the local modules that they import. */
export function findOwnIsolates(
  files: readonly string[],
  configs: Configs,
  isShuffled = false,
): Reading {
  const reasons = new Map<string, string>();
  const declarers: string[] = [];
  /** Each package's name, and a module that imports it. */
  const packages = new Map<string, string>();
  let setsGlobals = false;
  const importers = new Map<string, string[]>(files.map((file) => [file, []]));
  for (const url of importers.keys()) {
    const text = read(url);
    const code = text.replace(COMMENT_LINE, "");
    const tie = TIED_TO_ISOLATE.exec(code)?.[0];
    if (tie) reasons.set(url, `${shortPath(url)} uses ${tie.replace(/^\./, "")}`);
    else if (LATE_REQUIRE.test(code) && files.includes(url)) {
      reasons.set(url, `${shortPath(url)} uses require() inside a block`);
    }
    const spied = /\b(vi|jest)\s*\./.test(code) &&
      findSpiedImports(code).find((each) => !each.isDefault || !each.specifier.startsWith("."));
    if (spied) reasons.set(url, `${shortPath(url)} spies on the module ${spied.specifier}`);
    if (isShuffled && FILE_FIXTURE.test(code)) {
      reasons.set(url, `${shortPath(url)} has a file's fixture, which --shuffle would make again`);
    }
    if (OWN_ISOLATE.test(text)) reasons.set(url, `${shortPath(url)} asks for one`);
    if (MAY_DECLARE.test(code)) declarers.push(url);
    setsGlobals ||= SETS_GLOBALS.test(code);

    for (const { specifier } of scanImports(text).imports) {
      for (const imported of configs.resolve(specifier, url).map(withExtension)) {
        if (TIED_PACKAGE.test(imported)) reasons.set(url, `${shortPath(url)} imports ${specifier}`);
        const isRhum = /^rhum(\/|$)/.test(specifier) || imported.startsWith(OWN_SOURCE);
        const name = /^(?:npm:)?((?:@[\w.-]+\/)?[\w.-]+)(?:[@/]|$)/.exec(imported)?.[1];
        if (name && name !== "rhum") packages.set(name, url);
        if (isRhum || !imported.startsWith("file:")) continue;
        if (!importers.has(imported)) importers.set(imported, []);
        importers.get(imported)!.push(url);
      }
    }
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

function dependsOnRhum(name: string, importer: string): boolean {
  if (!importer.startsWith("file:")) return false;
  for (let folder = new URL(".", importer);; folder = new URL("..", folder)) {
    const manifest = read(`${folder}node_modules/${name}/package.json`);
    if (manifest || folder.href === new URL("..", folder).href) return /"rhum"\s*:/.test(manifest);
  }
}

function read(url: string): string {
  try {
    return sourceText(readFileSync(fileURLToPath(url)));
  } catch {
    // Deno reports a module that it cannot read.
    return "";
  }
}
