import { execFileSync } from "node:child_process";
import { join } from "node:path";

function git(folder: string, ...args: string[]): string {
  return execFileSync("git", args, {
    cwd: folder,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
    maxBuffer: Infinity,
  });
}

/**
 * The paths that Deno's `--changed` means: those that are staged, modified or untracked, and those
 * committed since `base`. There is no answer if git fails, which is left for Deno to report.
 */
export function changedFiles(base: string | undefined): string[] | undefined {
  try {
    const root = git(".", "rev-parse", "--show-toplevel").replace(/\r?\n$/, "");
    return [
      git(root, "diff", "-z", "--name-only", "--cached"),
      git(root, "ls-files", "-z", "--other", "--modified", "--exclude-standard"),
      base ? git(root, "diff", "-z", "--name-only", "--end-of-options", `${base}...HEAD`) : "",
    ].join("").split("\0").filter(Boolean).map((path) => join(root, path));
  } catch {
    return undefined;
  }
}
