// Deno rejects a graph that holds a stylesheet, an image, JSON with no attribute or a virtual module
// before any hook can serve it. So Deno is tried first, and only if it rejects one is it started
// again, with an import map that sends those imports to stubs.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { stripAnsiCode } from "@std/fmt/colors";
import { type Flag, type TestArguments, wordsOf } from "../../arguments/arguments.ts";
import { type DenoProcess, startDeno } from "../../system/deno_process.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";

const REJECTION =
  /^(error: |TS\d+ \[ERROR\]: ).*(Module not found|Cannot find module|Expected a Java|not a dependency|not prefixed with|Could not (find|resolve)|JSON module|Directory import)/m;

/**
 * Starts `deno test`, and gets it past the imports that have stand-ins.
 * @param wordsWith Gives Deno's arguments, given the words for `flags`.
 */
export function startWithStubs(
  args: TestArguments,
  flags: readonly Flag[],
  wordsWith: (flags: string[]) => string[],
): DenoProcess {
  const [stdout, stderr] = [0, 1].map(() => new PassThrough({ encoding: "utf8" }));
  let deno = startDeno(wordsWith(wordsOf(flags)));
  let lastMap: string | undefined;

  /** Passes Deno's output on. Resolves to its exit code, or to a map with which to start again. */
  const follow = async (folder: string): Promise<number | string> => {
    let [hasRun, held] = [false, ""];
    let search: Promise<string | undefined> | undefined;
    const findMap = async (): Promise<string | undefined> => {
      const { stubMap } = await import("./stub_map.ts");
      const map = JSON.stringify(await stubMap(args, folder));
      if (map && map !== lastMap) return deno.kill("SIGKILL"), lastMap = map;
      stderr!.write(held);
      [held, search] = ["", undefined];
    };
    deno.stdout.on("data", (chunk: string) => {
      hasRun = true;
      stdout!.write(chunk);
    });
    deno.stderr.on("data", (chunk: string) => {
      if (!search && !hasRun && REJECTION.test(stripAnsiCode(chunk))) {
        (search = findMap()).catch(() => deno.kill("SIGKILL"));
      }
      if (search) held += chunk;
      else stderr!.write(chunk);
    });
    const code = await deno.ended;
    return await search ?? code;
  };

  const finish = async (folder: string): Promise<number> => {
    const outcome = await follow(folder);
    if (typeof outcome === "number") return outcome;
    const path = join(folder, "import_map.json");
    writeFileSync(path, outcome);
    const others = wordsOf(flags, (name) => name !== "--import-map");
    deno = startDeno(wordsWith([`--import-map=${path}`, ...others]));
    return finish(folder);
  };
  const drain = (pipe: PassThrough): Promise<void> =>
    new Promise((resolve) => pipe.on("end", resolve).end().resume());
  return {
    stdout: stdout!,
    stderr: stderr!,
    ended: inTemporaryFolder(finish).finally(() => Promise.all([drain(stdout!), drain(stderr!)])),
    kill: (signal) => deno.kill(signal),
  };
}
