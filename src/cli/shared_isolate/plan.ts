import { realpathSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { FILE_EVENT } from "../../runner/command_settings.ts";
import { plural } from "../../values/format.ts";
import { hasFlag, type TestArguments } from "../arguments.ts";
import { listTestFiles, shardOf } from "./discovery.ts";
import { findLoners } from "./own_isolate.ts";

/** What to run in place of the user's paths. */
export interface SharedRun {
  paths: string[];
  /** Turns the path of a generated module into words that mean something to the user. */
  rename(line: string): string;
}

/**
 * Writes modules into `folder` that each import many test files. Returns nothing when no file can
 * share an isolate, and the run is then an ordinary one.
 */
export async function planSharedRun(
  args: TestArguments,
  folder: string,
): Promise<SharedRun | undefined> {
  // Deno writes snapshots under the name of the isolate's file, and any file may now gain some.
  if (hasFlag(args.flags, "-u", "--update-snapshots", "--no-run")) return;
  const files = shardOf(await listTestFiles(args), args);
  const loners = findLoners(files);
  const sharers = files.filter((file) => !loners.has(file));
  if (sharers.length === 0) return;

  const cores = Math.max(parseInt(process.env.DENO_JOBS ?? "") || availableParallelism(), 1);
  const count = Math.min(hasFlag(args.flags, "--parallel") ? cores : 1, sharers.length);
  const jobs = Array.from(
    { length: count },
    (_, job) => sharers.filter((_, i) => i % count === job),
  );
  const entries = jobs.map((job, i) => {
    const path = join(realpathSync(folder), `job${i}_test.mjs`);
    writeFileSync(path, entryModule(job));
    return pathToFileURL(path).href;
  });
  // An `exclude` that covered the temporary folder would drop these without a word.
  if ((await listTestFiles(args, entries)).length !== entries.length) return;

  const entryPath = /(?:\.\.?\/|file:)\S*?(rhum-\w+)\/job(\d+)_test\.mjs/g;
  return {
    paths: [...entries, ...loners],
    rename: (line) =>
      line.replace(
        entryPath,
        (path, name, job) =>
          name === basename(folder) ? `${plural(jobs[job]!.length, "file")} in one isolate` : path,
      ),
  };
}

/** Each import is a literal, so that Deno needs no read permission for it and can watch it. */
function entryModule(files: readonly string[]): string {
  const rows = files.map((url) => {
    const name = `./${relative(process.cwd(), fileURLToPath(url))}`;
    return `[${JSON.stringify(name)}, ${JSON.stringify(url)}, () => import(${
      JSON.stringify(url)
    })]`;
  });
  return `const unreported = new Set();
// A filter may leave out the test that reports a file, and the run must fail all the same.
Deno.test.afterAll(() => {
  if (unreported.size > 0) throw new AggregateError(unreported, "Some files failed to load");
});
// An exit would end every file in the isolate, and with code 0 the run would pass.
const { exit } = Deno;
let hasEnded = false;
addEventListener("beforeunload", () => hasEnded = true);
addEventListener("unload", () => {
  if (!hasEnded) throw new Error("Deno.exit() ended an isolate that other files share");
});
const refuseExit = Deno.exit = (code = 0) => {
  throw new Error("Deno.exit(" + code + ") was called while the file was loading");
};
for (const [name, url, load] of [${rows.join(",\n")}]) {
  const detail = await load().then(() => true, (cause) => {
    const error = new Error(name + " failed to load", { cause });
    unreported.add(error);
    const fn = () => {
      unreported.delete(error);
      throw cause;
    };
    fn[Symbol.for("Deno.test.location")] = url + ":1:1";
    Deno.test({ name: name + " loads", fn, retry: 0, repeats: 0 });
    return false;
  });
  dispatchEvent(new CustomEvent(${JSON.stringify(FILE_EVENT)}, { detail }));
}
if (Deno.exit === refuseExit) Deno.exit = exit;
`;
}
