// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseJsonc } from "../../../src/cli/project/jsonc.ts";
import { addPackages, JEST, NODE, VITEST } from "../../support/packages.ts";
import { ROOT } from "../../support/project.ts";

export const RUNNERS = { vitest: `${VITEST} ${NODE}`, jest: `${JEST} ${NODE}` };

export const textOf = (project, path = "deno.json") =>
  readFileSync(join(project.dir, path), "utf8");
export const jsonOf = (project, path?) => parseJsonc(textOf(project, path));
export const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]));

export async function install(project, ...lists) {
  for (const list of lists) await addPackages(project, list);
  return project;
}

/** Runs `--init`, which must succeed, and gives what it printed. */
export async function init(project, env?) {
  const run = await project.rhum(["--init"], env);
  assert.equal(run.code, 0, run.all);
  return run.stdout;
}

/** The lines under "Not carried over". */
export const lostIn = (said) =>
  /^Not carried over.*((\n {2}.*)*)/m.exec(said)?.[1].split("\n  ").slice(1);

/** Runs the command that `--init` printed last. The checkout's own packages come from Deno's cache. */
export function runPrinted(project, said, env?) {
  const words = /main\.ts'? (.*)\n$/.exec(said)[1].split(" ");
  return project.rhum([...words, "--node-modules-dir=none"], env);
}

/** The files that Deno itself picks for the command's arguments. */
export async function found(project, ...words) {
  const cli = (path) => JSON.stringify(new URL(`../../../src/cli/${path}.ts`, import.meta.url));
  const { stdout, all } = await project.deno([
    "eval",
    "-c",
    join(ROOT, "deno.json"),
    `
    import { parseArguments } from ${cli("arguments/arguments")};
    import { discover } from ${cli("project/discovery")};
    import { readProjects } from ${cli("project/projects")};
    import { withCompatIgnore, withCompatPaths } from ${cli("project/test_paths")};
    const [args, projects] = [parseArguments(${JSON.stringify(words)}), await readProjects([])];
    args.flags = withCompatIgnore(args.flags, projects);
    console.log(JSON.stringify(await discover(args, withCompatPaths(args.paths, projects, args.flags))));`,
  ]);
  const { files, error } = JSON.parse(stdout);
  assert.equal(error, undefined, all);
  const root = new URL(`file://${project.dir}/`).href;
  return files.map((url) => url.slice(root.length)).sort();
}
