// Finds which runner to ask, and in which folders.

import { readdirSync, readFileSync } from "node:fs";
import type { Runner } from "../../runtime/protocol.ts";
import { configIn, membersOf } from "../project/config_files.ts";
import { JEST_WRAPPERS } from "../project/toolchain/test_script.ts";
import { isFile, pathOf } from "../system/files.ts";
import { readStrictly } from "./read_strictly.ts";

/** A folder whose tests are written for a runner. */
export interface RunnerFolder {
  folder: string;
  runner: Runner;
  hasConfig: boolean;
}

function runnerIn(folder: string): RunnerFolder | undefined {
  const { dependencies, devDependencies, scripts, jest } = readStrictly(`${folder}/package.json`);
  const packages = { ...dependencies, ...devDependencies };
  const words = String(scripts?.test).split(/[^\w-]+/);
  const names = readdirSync(folder).filter((name) => /\.([cm]?[jt]s|json)$/.test(name));
  const hasJest = !!jest || names.some((name) => /^jest\.config\.\w+$/.test(name));
  const hasVitest = names.some((name) =>
    /^vitest\.(config|workspace|projects)\.\w+$/.test(name) ||
    /^vite\.config\.\w+$/.test(name) && /\btest\s*:/.test(readFileSync(`${folder}/${name}`, "utf8"))
  );
  const mayBeJest = hasJest || packages.jest ||
    words.some((word, i) => JEST_WRAPPERS.test(word) && words[i + 1] === "test");
  if (!(mayBeJest && words.includes("jest")) && (hasVitest || packages.vitest && !hasJest)) {
    return { folder, runner: "vitest", hasConfig: hasVitest };
  }
  if (mayBeJest) return { folder, runner: "jest", hasConfig: hasJest };
}

/** The packages of the workspace whose root is this folder, be it Deno's, npm's or pnpm's. */
async function packagesOf(folder: string): Promise<string[]> {
  const yaml = `${folder}/pnpm-workspace.yaml`;
  const text = isFile(yaml) ? readFileSync(yaml, "utf8").replace(/(^|\s)#.*/g, "") : "";
  const list = /^\ufeff?packages:\s*(\[[^\]]*\]|(?:\s*- .*)+)/m.exec(text)?.[1] ?? "";
  const pnpm = list.split(/^\s*- |[[\],]/m).map((each) => each.trim().replace(/^["']|["']$/g, ""));
  const own = readStrictly(configIn(folder)).workspace;
  const workspace = [...pnpm.filter(Boolean), ...own?.members ?? own ?? []];
  return (await membersOf(folder, { workspace })).map((each) => pathOf(each))
    .filter((each) => each !== folder && isFile(`${each}/package.json`));
}

/** A config at the root says what runs. Without one, each package also runs its own tests. */
export async function findRunners(top: string): Promise<RunnerFolder[]> {
  const own = runnerIn(top);
  if (own?.hasConfig) return [own];
  return [own ?? [], (await packagesOf(top)).flatMap((each) => runnerIn(each) ?? [])].flat();
}
