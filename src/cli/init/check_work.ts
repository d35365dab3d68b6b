// Asks Deno whether what `--init` has written does what the old config did.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { stripAnsiCode } from "@std/fmt/colors";
import { parseArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { discover } from "../project/discovery.ts";
import { openProject } from "../project/open_project.ts";
import { startDeno } from "../system/deno_process.ts";
import { pathOf } from "../system/files.ts";
import { shownPath } from "../system/paths.ts";
import { findDeno } from "../system/find_deno.ts";
import type { Run } from "./run_arguments.ts";

/** Whether a Deno can be started. Node may be running the command. */
export function hasDeno(): boolean {
  const [program, ...first] = findDeno();
  return typeof Deno !== "undefined" || !spawnSync(program!, [...first, "--version"]).error;
}

/** Deno checks the compiler's options only when it has something to run. */
async function loadFault(): Promise<string | undefined> {
  const deno = startDeno(["eval", "--no-lock", "--node-modules-dir=manual", "0"], {
    RUST_BACKTRACE: "0",
  });
  let log = "";
  deno.stdout.resume();
  deno.stderr.on("data", (chunk: string) => log += chunk);
  if (await deno.ended !== 0) return stripAnsiCode(log).replace(/^error: /m, "").trim();
}

async function filesFoundBy(words: string[]): Promise<string[]> {
  const { files, error } = await discover(await openProject(parseArguments(words)));
  if (error) throw new UsageError(error);
  return files.map((url) => url.startsWith("file:") ? pathOf(fileURLToPath(url)) : url);
}

/** Gives what is wrong: nothing, if the configs load and each command finds exactly its files. */
export async function checkWork(flags: string[], runs: Run[]): Promise<string[]> {
  const fault = await loadFault();
  if (fault) return [`Deno cannot load the config: ${fault}`];
  const faults: string[] = [];
  for (const { paths, files } of runs) {
    try {
      const [found, wanted] = [new Set(await filesFoundBy([...flags, ...paths])), new Set(files)];
      faults.push(
        ...files.filter((file) => !found.has(file)).map((file) =>
          `It leaves out ${shownPath(file)}`
        ),
        ...[...found].filter((file) => !wanted.has(file)).map((file) =>
          `It adds ${shownPath(file)}`
        ),
      );
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      faults.push(error.message);
    }
  }
  return faults;
}
