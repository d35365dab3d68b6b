// Finds the test files that need an isolate of their own, by reading them and what they import.
// What escapes this reading is refused by the entry module as it happens.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sourceText } from "../../values/source_text.ts";
import { shortPath } from "../output/paths.ts";
import { OWN_SOURCE } from "../own_source.ts";
import type { Configs } from "./configs.ts";

/** Code that Deno or Rhum ties to the isolate: it would reach, or be taken for, the other files. */
const TIED_TO_ISOLATE = new RegExp(
  [
    /\b(assertSnapshot|addEqualityTesters|addSnapshotSerializer|sanitizeOnly)\b/,
    /\b(Deno\.)?test\.(before\w+|after\w+|sanitizer)|\bDeno\.mainModule\b|\bt\.origin\b/,
    // Under another name, what is done with it cannot be seen.
    /(?<==\s*)Deno(\.test)?(?=\s*[;,]|\s*\n\s*[^.\s])|\bDeno(\[["'`]test["'`]\]|\.test(?=\[))/,
    /\.only\b|\bonly(?=\s*[(:]|\.\w)|(?<=[{,]\s*)only(?=\s*[,}])|(?<=["'])only(?=["']\s*[:\]])/,
  ].map(({ source }) => source).join("|"),
);
/** A module is evaluated once, so a hook at its top level would serve only its first importer. */
const TOP_LEVEL_HOOK = /^(before|after)(Each|All)?(?=\()/m;
/** Packages that register hooks or snapshots with Deno. */
const TIED_PACKAGE = /^node:test$|^(?!file:).*\b(testing|std)\b.*\/(unstable.)?(bdd|snapshot)\b/;
const MARK = /^\s*\/\/ rhum: own isolate\b/m;

const COMMENT_LINE = /^[ \t]*(\/\/.*|\/?\*(?!.*\*\/.).*)$/gm;
const IMPORT = /\b(?:from|import|require)\s*(?:\(\s*)?["']([^"'\n]+)["']/g;

/** Why each test file that cannot share an isolate cannot. */
export function findOwnIsolates(files: readonly string[], configs: Configs): Map<string, string> {
  const reasons = new Map<string, string>();
  const hooks = new Map<string, string>();
  const importers = new Map<string, string[]>(files.map((file) => [file, []]));
  for (const url of importers.keys()) {
    const text = read(url);
    const code = text.replace(COMMENT_LINE, "");
    const tie = TIED_TO_ISOLATE.exec(code)?.[0];
    if (tie) reasons.set(url, `${shortPath(url)} uses ${tie.replace(/^\./, "")}`);
    if (MARK.test(text)) reasons.set(url, `${shortPath(url)} asks for one`);
    const hook = TOP_LEVEL_HOOK.exec(code)?.[0];
    if (hook) hooks.set(url, `${shortPath(url)} calls ${hook}() for the files that import it`);

    for (const [, specifier] of code.matchAll(IMPORT)) {
      for (const imported of configs.resolve(specifier!, url)) {
        if (TIED_PACKAGE.test(imported)) reasons.set(url, `${shortPath(url)} imports ${specifier}`);
        const isRhum = /^rhum(\/|$)/.test(specifier!) || imported.startsWith(OWN_SOURCE);
        if (isRhum || !imported.startsWith("file:")) continue;
        if (!importers.has(imported)) importers.set(imported, []);
        importers.get(imported)!.push(url);
      }
    }
  }
  for (const [url, reason] of hooks) if (importers.get(url)!.length > 0) reasons.set(url, reason);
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
  return new Map(files.flatMap((url) => reasons.has(url) ? [[url, reasons.get(url)!]] : []));
}

function read(url: string): string {
  try {
    return sourceText(readFileSync(fileURLToPath(url)));
  } catch {
    // Deno reports a module that it cannot read, and a match may be no import at all.
    return "";
  }
}
