// Asks Deno which imports of the tests it rejects, and maps those that Rhum can serve to stubs.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digestOf } from "../../../runtime/digest.ts";
import type { ImportMap } from "../../../browser/bundling/job.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { scanImports, withSlash } from "../../../runtime/scan_imports.ts";
import { sourceText } from "../../../runtime/source_text.ts";
import { standInKind, standInSource, stubFor } from "../../../runtime/stand_ins.ts";
import { type TestArguments, wordsOf } from "../../arguments/arguments.ts";
import { startDeno } from "../../system/deno_process.ts";
import { discover } from "../../project/discovery.ts";
import { absolute, projectImportMap } from "../../project/import_map.ts";
import { isFileUrl } from "../../system/files.ts";

/** A module in the output of `deno info --json`. */
interface Module {
  specifier: string;
  error?: string;
  dependencies?: {
    specifier: string;
    code?: { specifier?: string; error?: string };
    assertionType?: string;
  }[];
}

const RESOLVES = /^--(config|no-config|import-map|node-modules-dir|vendor|cert|.*sloppy-imports)$/;
const MOCKED = /[mM]ock(?:Module)?(?:<[^(]*>)?\(\s*(?:import\(\s*)?(["'`])(.+?)\1/g;

const read = (url: string): string => isFileUrl(url) ? sourceText(readFileSync(new URL(url))) : "";
/** What the ways to spell one module's specifier have in common. */
const stemOf = (specifier: string): string => specifier.replace(/.*\/|\.[cm]?[jt]sx?$/g, "");

/** The index that `.` or `..` names. Deno's sloppy imports add its extension. */
function indexNamedBy(specifier: string, parent: string): string | undefined {
  const isFolder = specifier !== withSlash(specifier) && parent.startsWith("file:");
  return isFolder ? new URL(`${specifier}/index`, parent).href : undefined;
}

async function graphOf(args: TestArguments, folder: string): Promise<Module[]> {
  const setups = (args.projects ?? []).flatMap(({ setup }) => setup).filter(isFileUrl);
  const roots = new Set([...(await discover(args)).files, ...setups]);
  const entry = join(folder, "graph.mjs");
  const flags = wordsOf(args.flags, (name) => RESOLVES.test(name));
  while (true) {
    writeFileSync(entry, [...roots].map((url) => `import ${JSON.stringify(url)};\n`).join(""));
    const deno = startDeno(["info", "--json", "--no-lock", ...flags, entry]);
    let json = "";
    deno.stdout.on("data", (chunk: string) => json += chunk);
    deno.stderr.resume();
    await deno.ended;
    const modules: Module[] = json ? JSON.parse(json).modules : [];
    // Deno has not looked into the modules that it could not resolve.
    const known = roots.size;
    for (const { specifier: parent, dependencies = [] } of modules) {
      for (const { specifier } of dependencies) {
        const index = indexNamedBy(specifier, parent);
        if (index) roots.add(index);
      }
    }
    if (roots.size === known) return modules;
  }
}

/** A module that links, and fails if no mock has taken its place. */
function missingSource(specifier: string, names: Set<string>): string {
  const exports = [...names].map((name) => `export { missing as ${JSON.stringify(name)} };`);
  return `/** @type {any} */ let missing; ${exports.join(" ")}
throw new Error(${JSON.stringify(`Module not found "${specifier}".`)});`;
}

/** It is a file, since --changed does not follow the imports of a data URL. */
function writeStub(folder: string, source: string): string {
  const path = join(folder, `${digestOf(source)}.mjs`);
  if (!existsSync(path)) writeFileSync(path, `// deno-coverage-ignore-file\n${source}`);
  return urlOfPath(path);
}

/** The project's import map with the stubs added, or nothing if no import needs one. */
export async function stubMap(args: TestArguments, folder: string): Promise<ImportMap | undefined> {
  const modules = await graphOf(args, folder);
  const failed = new Set(modules.filter(({ error }) => error).map(({ specifier }) => specifier));
  const texts = new Map(
    modules.map(({ specifier: url }) => [url, standInKind(url) ? "" : read(url)]),
  );
  const mocked = new Set(
    [...texts.values()].flatMap((text) => [...text.matchAll(MOCKED)].map((m) => stemOf(m[2]!))),
  );
  const imports = modules.flatMap(({ specifier: parent, dependencies = [] }) =>
    dependencies.filter(({ code }) => code).map(({ specifier, code, assertionType }) => (
      {
        parent,
        specifier,
        url: code!.specifier ?? specifier,
        type: assertionType,
        error: code!.error,
      }
    ))
  );

  const map = await projectImportMap(args.flags);
  // Those runners fail only the files that run a missing import, and TypeScript drops one of types.
  const isCompat = !args.browser && args.projects?.some(({ compat }) => compat);
  let isNeeded = false;
  for (const { parent, specifier } of imports) {
    const index = indexNamedBy(specifier, parent);
    if (!index) continue;
    (map.scopes[parent] ??= {})[specifier] = index;
    isNeeded = true;
  }
  const byUrl = new Map<string, typeof imports>();
  for (const each of imports) if (!byUrl.get(each.url)?.push(each)) byUrl.set(each.url, [each]);
  for (const [url, all] of byUrl) {
    const plain = all.filter(({ type, specifier, parent }) =>
      !type && !indexNamedBy(specifier, parent)
    );
    if (plain.length === 0) continue;
    let source: string;
    if (standInKind(url) && isFileUrl(url)) {
      const { root } = args.projects?.find(({ root }) => plain[0]!.parent.startsWith(root)) ??
        { root: urlOfPath("./") };
      source = standInSource(url, root, read, true);
    } else if (
      (failed.has(url) || plain[0]!.error) && !isFileUrl(url) &&
      (isCompat || mocked.has(stemOf(url)))
    ) {
      const names = plain.flatMap(({ parent, specifier }) =>
        scanImports(texts.get(parent)!).imports.filter((each) => each.specifier === specifier)
          .flatMap(({ names = [] }) => names)
      );
      source = missingSource(url, new Set(names));
    } else continue;

    isNeeded = true;
    const stub = stubFor(url, writeStub(folder, source));
    // The stub's own import of the file must not lead back to it.
    const file = url.replace(/[?#].*/, "");
    if (isFileUrl(url)) map.scopes[stub] = { [file]: file };
    // A mock's specifier must lead to the same stub, but an import with an attribute must not.
    if (plain.length === all.length) map.imports[url] = stub;
    for (const { parent, specifier } of plain) {
      (map.scopes[parent] ??= {})[absolute(specifier, parent)] = stub;
    }
  }
  return isNeeded ? map : undefined;
}
