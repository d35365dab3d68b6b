// Runs the `globalSetup` modules around a run, and hands what they provide to its isolates.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { projectOf } from "../../../compat/environment.ts";
import { ownModule } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { findFlag, reporterOf, type TestArguments } from "../../arguments/arguments.ts";
import { discover, shardOf } from "../../project/discovery.ts";
import { addError, emptyRecord, type RunRecord } from "../../results/record.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";
import { setupFlags } from "./setup_flags.ts";
import type { SetupResults } from "../../../runtime/messages.ts";
import { startSession } from "./setup_session.ts";

const text = JSON.stringify;
const dataUrl = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`;

/** Calls `run` between the set-up and the teardown. */
export async function withGlobalSetup(
  args: TestArguments,
  run: (args: TestArguments) => Promise<RunRecord>,
): Promise<RunRecord> {
  const modules = await modulesOf(args);
  if (modules.length === 0) return run(args);
  // Each import is a literal, so that Deno needs no permission for it.
  const entry = dataUrl(
    `import { runGlobalSetup } from ${text(ownModule("cli/run/setup_process/main"))};
    runGlobalSetup([${modules.map((each) => `[${text(each)}, () => import(${text(each)})]`)}]);`,
  );
  const junitPath = findFlag(args.flags, "--junit-path")?.value;
  const isStdoutData = args.list || junitPath === "-" ||
    ["junit", "tap"].includes(reporterOf(args.flags));
  const session = startSession(
    ["run", ...await setupFlags(args.flags), entry, ...args.rest.slice(1)],
    isStdoutData ? process.stderr : process.stdout,
  );

  let record = emptyRecord();
  try {
    const results = await session.ready;
    if (results) {
      record = await inTemporaryFolder((folder) =>
        run({ ...args, setupPreload: preloadFor(results, folder) })
      );
    }
  } finally {
    const code = await session.end();
    if (code !== 0) {
      addError(record, "The global set-up or its teardown failed. See the output.", code);
    }
  }
  return record;
}

/** The root's modules, and then those of each member that has a file in this run. */
async function modulesOf(args: TestArguments): Promise<string[]> {
  const all = args.projects!.toSorted((a, b) => a.root < b.root ? -1 : 1);
  const shared = all.find(({ isRoot }) => isRoot)?.globalSetup ?? [];
  let members = all.filter(({ globalSetup }) => globalSetup!.length > shared.length);
  // Under these, Deno's list is not that of the files which will run.
  if (members.length > 0 && !args.browser && !findFlag(args.flags, "--doc")) {
    const found = await discover(args);
    const owners = new Set(shardOf(found.files, args).map((url) => projectOf(url, args.projects!)));
    if (!found.error) members = members.filter((member) => owners.has(member));
  }
  return [...new Set([...shared, ...members.flatMap(({ globalSetup }) => globalSetup!)])];
}

/** The values go by a file, since a command line is short, and other users can read it. */
function preloadFor(results: SetupResults, folder: string): string {
  const path = join(folder, "global_setup.json");
  writeFileSync(path, text(results));
  return `--preload=${
    dataUrl(`import { takeResults } from ${text(ownModule("isolate/take_results"))};
      import results from ${text(urlOfPath(path))} with { type: "json" };
      takeResults(results);`)
  }`;
}
