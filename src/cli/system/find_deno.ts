import { existsSync, realpathSync } from "node:fs";
import { posix, win32 } from "node:path";
import process from "node:process";

/** What the search needs to know of the machine. */
export interface Machine {
  isWindows: boolean;
  cwd: string;
  path: string;
  /** The file that a path leads to, past any link, if there is one. */
  resolve(path: string): string | undefined;
}

function thisMachine(): Machine {
  return {
    isWindows: process.platform === "win32",
    cwd: process.cwd(),
    path: process.env.PATH ?? "",
    resolve: (path) => existsSync(path) ? realpathSync(path) : undefined,
  };
}

/**
 * The program and first arguments that start the project's own Deno, or else the one on the PATH.
 * It looks behind npm's launchers: they pass no signal on, and Node cannot start a `.cmd`.
 */
export function findDeno({ isWindows, cwd, path, resolve }: Machine = thisMachine()): string[] {
  const { basename, delimiter, dirname, join } = isWindows ? win32 : posix;
  const binary = isWindows ? "deno.exe" : "deno";
  const inPackage = (folder: string): string[] | undefined => {
    if (resolve(join(folder, binary))) return [join(folder, binary)];
    // The launcher puts the binary in place, if the install script was not allowed to.
    if (resolve(join(folder, "bin.cjs"))) return [process.execPath, join(folder, "bin.cjs")];
  };

  for (let folder = cwd;; folder = dirname(folder)) {
    const own = inPackage(join(folder, "node_modules", "deno"));
    if (own) return own;
    if (folder === dirname(folder)) break;
  }
  for (const entry of path.split(delimiter).filter(Boolean)) {
    const folder = isWindows ? entry.replaceAll('"', "") : entry;
    const found = resolve(join(folder, binary));
    if (found) return basename(found) === "bin.cjs" ? inPackage(dirname(found))! : ["deno"];
    const behindScript = isWindows && resolve(join(folder, "deno.cmd")) &&
      (inPackage(join(folder, "node_modules", "deno")) ?? inPackage(join(folder, "..", "deno")));
    if (behindScript) return behindScript;
  }
  return ["deno"];
}
