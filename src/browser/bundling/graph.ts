import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Job } from "./job.ts";
import { runDeno } from "./run_deno.ts";

/** A module in the output of `deno info --json`. */
export interface Module {
  specifier: string;
  mediaType?: string;
  npmPackage?: string;
  error?: string;
  dependencies?: { specifier: string; code?: { specifier?: string; error?: string } }[];
}

/** An npm package that Deno installed. */
export interface NpmPackage {
  name: string;
  localPath: string;
  dependencies: string[];
}

/** How Deno resolves a job's imports. It does not look inside npm packages. */
export interface Graph {
  /** By each URL that leads to it. */
  modules: Map<string, Module>;
  packages: Record<string, NpmPackage>;
}

/** The source of a module that runs these, in order. */
export function importsOf(urls: string[]): string {
  return urls.map((url) => `import ${JSON.stringify(url)};\n`).join("");
}

/** Asks Deno for the graph, which also has it download what is missing. */
export async function readGraph({ entries, folder, flags }: Job): Promise<Graph> {
  const root = join(folder, `${crypto.randomUUID()}.mjs`);
  writeFileSync(root, importsOf(entries));
  const info = JSON.parse(await runDeno(["info", "--quiet", "--json", root, ...flags]));
  const modules = new Map<string, Module>(info.modules.map((m: Module) => [m.specifier, m]));
  for (const from of Object.keys(info.redirects)) {
    const chain = new Set([from]);
    for (const url of chain) if (info.redirects[url]) chain.add(info.redirects[url]);
    const module = modules.get([...chain].at(-1)!);
    if (module) modules.set(from, module);
  }
  return { modules, packages: info.npmPackages ?? {} };
}

/** The bytes of each module that is no file. Only Deno knows its cache's and vendor folder's layout. */
export async function readRemote(graph: Graph, job: Job): Promise<Map<string, Uint8Array>> {
  const urls = [...new Set(graph.modules.values())].filter(({ error }) => !error)
    .map(({ specifier }) => specifier).filter((url) => /^(https?|data):/.test(url));
  const reader = join(job.folder, "remote.mjs");
  const imports = urls.map((url, i) =>
    `import m${i} from ${JSON.stringify(url)} with { type: "bytes" };`
  );
  const prints = urls.map((_, i) => `console.log(m${i}.toBase64());`);
  writeFileSync(reader, [...imports, ...prints].join("\n"));
  // Making the graph has checked the lock file, and reloaded what was to be reloaded.
  const flags = job.flags.filter((word) =>
    !/^--((no-|frozen-)?lock|reload|.*raw-imports)/.test(word)
  );
  const printed = await runDeno(["run", "--no-lock", "--unstable-raw-imports", ...flags, reader]);
  const lines = printed.split("\n");
  return new Map(urls.map((url, i) => [url, Buffer.from(lines[i]!, "base64")]));
}
