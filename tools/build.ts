// Builds dist/, the JavaScript and declarations of the npm package. Neither Deno nor Node runs
// TypeScript from node_modules, and npm knows nothing of the import map in deno.json.

import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import config from "../deno.json" with { type: "json" };
import npm from "../package.json" with { type: "json" };

const imports: Record<string, string> = config.imports;

const BUNDLING = "src/browser/bundling/main.ts";
const ISOLATE = "src/browser/host/test_isolate.ts";
const PREPARE = ["prepare", "page/prepare", "jest/globals", "vitest/globals"]
  .map((name) => `src/compat/${name}.ts`).concat("src/isolate/run_job.ts");
const ALONE = [
  "cli/run/setup_process/main",
  "isolate/shared/main",
  "isolate/start",
  "isolate/take_results",
  "isolate/find_ties",
  "toolchains/main",
  "compat/module_runner/link_worker",
]
  .map((name) => `src/${name}.ts`);
const PAGE = "src/browser/page/main.ts";

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

/** What a specifier of the source is in the package. */
function translate(specifier: string): string {
  if (specifier.startsWith(".")) return specifier.replace(/(\.d)?\.ts$/, ".js");
  if (specifier.startsWith("node:")) return specifier;
  const mapped = /^npm:(@?[^@]+)@[^/]+(.*)$/.exec(imports[specifier] ?? specifier);
  if (!mapped) throw new Error(`Cannot build: deno.json does not map "${specifier}" to npm.`);
  return mapped[1]! + mapped[2]!;
}

function rewrite(file: string, text: string): string {
  const isDeclaration = file.endsWith(".d.ts");
  return text
    .replace(/^\/\/\/ <amd-module .*\n|^\/\/ @ts-types=.*\n/gm, "")
    // An installed package loads the clock lazily, so only a page's bundler meets this call. A
    // top-level await would keep require() from loading the fakes, even though it never runs.
    .replace('await import("@sinonjs/fake-timers")', 'require("@sinonjs/fake-timers")')
    .replace(
      /(^(?:import|export)\b[^;"/]*? from |(?<!")import\()"([^"]+)"/gm,
      (_, lead, specifier) => {
        const isUntyped = isDeclaration && specifier === "@std/assert";
        return `${lead}"${isUntyped ? "./std_types.js" : translate(specifier)}"`;
      },
    );
}

async function deno(...args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  if (!success) throw new Error(`Cannot build:\n${new TextDecoder().decode(stderr)}`);
}

Deno.chdir(dirname(import.meta.dirname!));
await Deno.remove("dist", { recursive: true }).catch((error) => {
  if (!(error instanceof Deno.errors.NotFound)) throw error;
});

const entries = Object.values(config.exports);
await deno("transpile", "--declaration", "--outdir=dist", ...entries);
for (const file of filesIn("src").filter((file) => file.endsWith(".d.ts"))) {
  await Deno.copyFile(file, join("dist", file));
}
// Deno loads modules anew for each test file, and a few large ones load faster than many small.
const command = config.exports["./cli"];
const libraries = entries.filter((entry) => entry !== command);
const external = [...Object.keys(imports), "npm:*"].map((name) => `--external=${name}`);
await deno("bundle", "--code-splitting", "--outdir=dist", ...libraries, ...PREPARE, ...external);
// Bundled with those, the command would start by loading dozens of small chunks.
await deno("bundle", `--output=dist/${command.replace(/ts$/, "js")}`, command, ...external);

// These are started by their addresses. The page's runtime stands alone, to be served as it is.
await deno("bundle", "--code-splitting", "--outdir=dist/src/browser/host", ISOLATE, ...external);
for (const file of ALONE) {
  await deno("bundle", `--output=dist/${file.replace(/ts$/, "js")}`, file, ...external);
}
await deno("bundle", "--output=dist/src/browser/bundling/main.js", BUNDLING, ...external);
await deno("bundle", "--platform=browser", "--output=dist/src/browser/page/main.js", PAGE);

for (const file of filesIn("dist")) {
  await Deno.writeTextFile(file, rewrite(file, await Deno.readTextFile(file)));
}
for (const file of Object.values(npm.bin)) {
  await Deno.writeTextFile(file, `#!/usr/bin/env node\n${await Deno.readTextFile(file)}`, {
    mode: 0o755,
  });
}
