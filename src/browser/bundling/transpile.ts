// Deno transpiles the project's files, so that its compiler options hold, wherever they are set.

import { Buffer } from "node:buffer";
import { copyFileSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join, relative, sep } from "node:path";
import { urlOfPath } from "../../runtime/paths.ts";
import type { Job } from "./job.ts";
import { runDeno } from "./run_deno.ts";

const COMMAND = ["transpile", "--quiet", "--source-map=inline"];
/** Few enough to name on any command line. */
const BATCH = 120;
const AT_ONCE = 4;
const INLINE_MAP = /(?<=sourceMappingURL=data:application\/json;base64,)\S+(?=\s*$)/;

/** Matches the paths of the files that a browser cannot run as they are. Deno emits no `.d.ts`. */
export const NEEDS_TRANSPILING = /(?<!\.d)\.([cm]?ts|[jt]sx)$/;

/** The JavaScript of each of these files, with its source map inline. */
export async function transpile(paths: string[], job: Job): Promise<Map<string, string>> {
  const { compilerOptions } = job;
  if (!compilerOptions) return await transpileIn(job.root, paths, job);
  const emitted = new Map<string, string>();
  const optionsOf = (path: string): object =>
    compilerOptions.find(({ folder }) => path.startsWith(folder))!.options;
  for (const [options, group] of Map.groupBy(paths, optionsOf)) {
    for (const [path, code] of await transpileCopies(group, options, job)) emitted.set(path, code);
  }
  return emitted;
}

/** `deno transpile` ignores --config and --no-config, and looks from its working directory. */
async function transpileCopies(
  paths: string[],
  compilerOptions: object,
  job: Job,
): Promise<Map<string, string>> {
  const root = Deno.realPathSync(mkdtempSync(join(job.folder, "copies")));
  writeFileSync(join(root, "deno.json"), JSON.stringify({ compilerOptions }));
  const copies = paths.map((path, i) => join(root, i + extname(path)));
  paths.forEach((path, i) => copyFileSync(path, copies[i]!));
  const emitted = await transpileIn(root, copies, job);
  return new Map(paths.map((path, i) => [
    path,
    emitted.get(copies[i]!)!.replace(INLINE_MAP, (encoded) => {
      const map = JSON.parse(Buffer.from(encoded, "base64").toString());
      const sources = [urlOfPath(path)];
      return Buffer.from(JSON.stringify({ ...map, sources })).toString("base64");
    }),
  ]));
}

async function transpileIn(root: string, paths: string[], job: Job): Promise<Map<string, string>> {
  const emitted = new Map<string, string>();
  const tasks: (() => Promise<unknown>)[] = [];
  // One process takes several files only from under its working directory, and it would write a.ts
  // and a.tsx to one path.
  const groups = Map.groupBy(paths, (path) => path.startsWith(join(root, sep)) && extname(path));
  for (const path of groups.get(false) ?? []) {
    tasks.push(async () => emitted.set(path, await runDeno([...COMMAND, path], root)));
  }
  groups.delete(false);
  for (const group of groups.values()) {
    while (group.length > 0) {
      const batch = group.splice(0, BATCH);
      tasks.push(async () => {
        const out = mkdtempSync(join(job.folder, "transpiled"));
        await runDeno([...COMMAND, `--outdir=${out}`, ...batch], root);
        for (const path of batch) {
          const written = join(out, relative(root, path)).replace(/[jt]sx?$/, "js");
          emitted.set(path, readFileSync(written, "utf8"));
        }
      });
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    while (tasks.length > 0) await tasks.pop()!();
  }));
  return emitted;
}
