// Runs Jest's own command line, or the wrapper that the script names, up to the call that would start
// the tests. It runs in this process, so what a wrapper sets or patches holds for the compilers too.

import childProcess from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { join, resolve } from "node:path";
import process from "node:process";
import type { Opening } from "../../runtime/suite.ts";
import { NoRunner, Refusal } from "../toolchain.ts";
import { checkVersion, InstalledJest, type Untyped } from "./installed.ts";

/** What Jest's `runCLI` would have been called with. */
export interface CommandLine {
  jest: InstalledJest;
  argv: Untyped;
  projects: string[];
}

/** The packages whose program has another name. */
const PACKAGES: Record<string, string> = {
  craco: "@craco/craco",
  rescripts: "@rescripts/cli",
  dts: "dts-cli",
};

function findProgram(program: string): string {
  const name = PACKAGES[program] ?? program;
  const names = program === "jest" ? [name, "jest-cli"] : [name];
  const home = createRequire(resolve("package.json")).resolve.paths(name)!
    .flatMap((folder) => names.map((each) => join(folder, each)))
    .find((folder) => existsSync(join(folder, "package.json")));
  if (!home) {
    throw new NoRunner(
      `Cannot use --jest: ${name} is not installed. Install the project's packages, as with "npm install".`,
    );
  }
  const { bin, version } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
  if (program === "jest" && version) checkVersion(version);
  return realpathSync(join(home, bin[program] ?? bin));
}

function runScript(path: string, args: string[]): void {
  process.argv = [process.execPath, path, ...args];
  createRequire(path)(path);
}

/** Has Jest parse the script's arguments, as the wrapper leaves them. */
export async function readCommandLine({ wrapper, words }: Opening): Promise<CommandLine> {
  const [program = "jest", ...first] = wrapper ?? [];
  const { promise, resolve: found, reject } = Promise.withResolvers<CommandLine>();
  const [{ _load }, { spawnSync }, { exit }] = [Module as Untyped, childProcess, process];
  const load = function (this: unknown, name: string, parent: Untyped, ...rest: unknown[]) {
    const real = (): Untyped => _load.call(this, name, parent, ...rest);
    if (name !== "jest-cli" && name !== "@jest/core") return real();
    const require = createRequire(parent.filename);
    try {
      // An old Jest has no core to stop at, and would run the tests itself.
      checkVersion(require(`${name}/package.json`).version);
    } catch (error) {
      reject(error);
      return { run(): void {} };
    }
    if (name === "jest-cli") return real();
    const runCLI = (argv: unknown, projects: string[]): Promise<never> => {
      found({ jest: new InstalledJest(require.resolve(name)), argv, projects });
      return new Promise(() => {});
    };
    return { ...real(), runCLI };
  };
  let isPassingStatus = false;
  // Most wrappers start a second Node for their script, and then exit with its status.
  const spawn = (command: string, args: string[], options?: Untyped): unknown => {
    if (!["node", process.execPath].includes(command) || !existsSync(args?.[0] ?? "")) {
      return spawnSync(command, args, options);
    }
    Object.assign(process.env, options?.env);
    runScript(resolve(args[0]!), args.slice(1));
    isPassingStatus = true;
    return { status: 0, signal: null };
  };
  const stop = (): void => {
    if (!isPassingStatus) {
      // The script goes on, since this exit returns, and may throw what it has just printed.
      addEventListener("unhandledrejection", (event) => event.preventDefault());
      reject(new Refusal(`Cannot use --jest: ${program} ended before it ran a test. See above.`));
    }
    isPassingStatus = false;
  };
  Object.assign(Module, { _load: load });
  Object.assign(childProcess, { spawnSync: spawn });
  Object.assign(process, { exit: stop });
  try {
    runScript(findProgram(program), [...first, ...words]);
    return await promise;
  } finally {
    Object.assign(Module, { _load });
    Object.assign(childProcess, { spawnSync });
    Object.assign(process, { exit });
  }
}
