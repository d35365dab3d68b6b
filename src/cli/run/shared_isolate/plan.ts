// Decides which files share an isolate. They share only under flags and settings whose effect is
// known; under any other, the run is an ordinary one.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { environmentOf } from "../../../compat/environment.ts";
import { ownModule } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { sourceText } from "../../../runtime/source_text.ts";
import { plural } from "../../../values/format.ts";
import { type Flag, hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import { denoFlag } from "../../arguments/deno_flags.ts";
import { discover, shardOf } from "../../project/discovery.ts";
import { renamer, shortPath } from "../../system/paths.ts";
import type { DenoRun } from "../deno_run.ts";
import { pathWords } from "./command_line.ts";
import { Configs } from "../../project/configs.ts";
import type { FileToLoad } from "../../../isolate/shared/file_loader.ts";
import { dealFiles } from "./deal_files.ts";
import { findOwnIsolates } from "./own_isolate.ts";
import { readSnapshots } from "./snapshot_files.ts";

/** How to run. */
export interface Plan {
  /** What to tell the user of the files that do not share. */
  notice?: string;
  /** What to run in place of the user's paths. Without it, the run is an ordinary one. */
  shared?: Omit<DenoRun, "flags">;
}

function ordinary(reason: string): Plan {
  return { notice: `Each file keeps its own isolate: ${reason}.` };
}

function obstacleIn(flags: readonly Flag[]): string | undefined {
  for (const { name } of flags) {
    const known = denoFlag(name);
    if (!known) return `Rhum cannot tell how ${name} bears on a shared isolate`;
    if (known.obstacle) return `${name} ${known.obstacle}`;
  }
}

/** The same text for files that have the same settings. */
function environmentKey(url: string, { projects }: TestArguments): string {
  try {
    const project = projects &&
      environmentOf(url, sourceText(readFileSync(new URL(url))), projects);
    return `${project?.root} ${project?.isEdge ? "edge" : project?.dom || ""}`;
  } catch {
    // Alone in an isolate, it reports its own fault.
    return url;
  }
}

/** The text of a module that loads these files into its isolate. */
function entryModule(files: readonly FileToLoad[], watchesImports: boolean): string {
  const text = JSON.stringify;
  // Each import is a literal, so that Deno needs no read permission for it and can watch it.
  const rows = files.map((file) => `[${text(file)}, () => import(${text(file.url)})],\n`);
  return `import { loadShared } from ${text(ownModule("isolate/shared/main"))};
await loadShared([\n${rows.join("")}], ${watchesImports});\n`;
}

/** Writes modules into `folder` that each import many test files. */
export async function planSharedRun(args: TestArguments, folder: string): Promise<Plan> {
  const { flags } = args;
  const obstacle = obstacleIn(flags);
  if (obstacle) return ordinary(obstacle);

  const entryUrl = (job: number): string => urlOfPath(join(folder, `job${job}_test.mjs`));
  writeFileSync(new URL(entryUrl(0)), "");
  const urls = [entryUrl(0)];
  const [found, own] = await Promise.all([discover(args), discover(args, urls)]);
  // The temporary folder may lie in the project.
  const all = found.files.filter((url) => !urls.includes(url));
  if (all.length === 0) return ordinary("Deno named no test file");
  const configs = new Configs(found.configs, flags);
  const setting = configs.findObstacle();
  if (setting) return ordinary(setting);
  // An `exclude` that covered the folder would drop its modules silently.
  if (own.files.length !== urls.length || configs.ownPermissions(urls[0]!)) {
    return ordinary(`the project's settings reach the temporary folder ${folder}`);
  }

  const files = shardOf(all, args);
  const { reasons, sharesDeclarations } = await findOwnIsolates(files, configs, args);
  const sharing = withSnapshots(files, reasons);
  const [reason = "there is none in this shard"] = reasons.values();
  if (sharing.length === 0) return ordinary(reason);
  if (reasons.size > 0 && hasFlag(flags, "--fail-fast")) {
    return ordinary(`--fail-fast needs the files in order, and ${reason}`);
  }

  // An isolate has one set of settings, and one DOM.
  const jobs = dealFiles(sharing, ({ url }) => environmentKey(url, args), flags);
  // Packages declare hooks and matchers through globals, or through the other runner's module.
  const watches = sharesDeclarations ||
    !!args.projects?.some((each) => each.globals || each.compat);
  jobs.forEach((job, i) =>
    writeFileSync(new URL(urls[i] = entryUrl(i)), entryModule(job, watches))
  );
  const alone = pathWords([...reasons.keys()], process.cwd(), process.platform === "win32");
  if (!alone) return ordinary(`${reasons.size} need one, too many to name on a command line`);

  const count = `${reasons.size} of ${plural(files.length, "file")}`;
  return {
    notice: reasons.size > 0 ? `${count} kept an isolate of their own. The first: ${reason}.` : "",
    shared: {
      paths: [...urls, ...alone],
      entries: Object.fromEntries(jobs.map((job, i) => [urls[i], job.map(({ url }) => url)])),
      rename: renamer(
        jobs.map(({ length }, i) => [urls[i]!, `${plural(length, "file")} in one isolate`]),
      ),
    },
  };
}

/** The sharing files and their snapshots. One whose snapshots cannot be inlined joins `reasons`. */
function withSnapshots(
  files: string[],
  reasons: Map<string, string>,
): FileToLoad[] {
  return files.filter((url) => !reasons.has(url)).flatMap((url) => {
    const snapshots = readSnapshots(url);
    if (snapshots) {
      return { name: shortPath(url), url, snapshots };
    }
    reasons.set(url, `the snapshots of ${shortPath(url)} cannot be read`);
    return [];
  });
}
