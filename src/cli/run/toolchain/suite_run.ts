// Runs a suite whose toolchain is open. Deno is given a generated module for each isolate.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ownModule } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { LINK_VARIABLE } from "../../../runtime/protocol.ts";
import type { Job, Suite } from "../../../runtime/suite.ts";
import { plural } from "../../../values/format.ts";
import { flagOf, type TestArguments } from "../../arguments/arguments.ts";
import type { UsageError } from "../../arguments/usage_error.ts";
import { setVariables } from "../../project/toolchain/open_suite.ts";
import { withLink } from "../../project/toolchain/permissions.ts";
import { AS_NODE } from "../../project/toolchain/session.ts";
import { affectedFiles, changedPaths } from "../../project/toolchain/affected_files.ts";
import { chooseFiles } from "../../project/toolchain/suite_files.ts";
import { addError, emptyRecord, type RunRecord } from "../../results/record.ts";
import { renamer } from "../../system/paths.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";
import { printError } from "../../system/terminal.ts";
import { runDeno } from "../deno_run.ts";
import { startCoverage } from "./coverage.ts";
import { jobsOf } from "./jobs.ts";
import { ownPackageFlags } from "./own_packages.ts";

/** The command has acted on these, or they change nothing here. */
const DROPPED = ["--ignore", "--shard", "--permit-no-files", ...AS_NODE]
  .concat("--changed", "--related", "--coverage", "--clean");

function labelOf({ files, project }: Job, { projects }: Suite): string {
  const name = projects.length > 1 && projects[project]!.name;
  const label = files.length > 1
    ? `${plural(files.length, "file")} in one isolate`
    : files[0]!.name;
  return name ? `${label} [${name}]` : label;
}

/** Writes the modules, with names that sort in the jobs' order, and gives their URLs. */
function writeEntries(jobs: Job[], folder: string): string[] {
  const text = JSON.stringify;
  mkdirSync(folder);
  return jobs.map((job, i) => {
    const path = join(folder, `${String(i).padStart(String(jobs.length).length, "0")}_test.mjs`);
    writeFileSync(
      path,
      `import { runJob } from ${text(ownModule("isolate/run_job"))};\nawait runJob(JSON.parse(${
        text(text(job))
      }));\n`,
    );
    return urlOfPath(path);
  });
}

function runJobs(jobs: Job[], args: TestArguments): Promise<RunRecord> {
  const { suite, link } = args.opened!;
  return inTemporaryFolder((folder) => {
    const home = join(folder, "jobs");
    const urls = writeEntries(jobs, home);
    const markHome = renamer([[urlOfPath(home), "\0"]]);
    return runDeno(args, {
      paths: [urlOfPath(home)],
      flags: [
        ...withLink(args.flags.filter(({ name }) => !DROPPED.includes(name)), link, folder),
        ...AS_NODE.map((word) => flagOf(...word.split("=") as [string, string?])),
        ...[...new Set(jobs.map(({ project }) => suite.projects[project]!))]
          .flatMap(({ denoFlags = [] }) => denoFlags.map((flag) => flagOf(...flag))),
        ...ownPackageFlags(folder),
      ],
      env: { [LINK_VARIABLE]: link },
      entries: Object.fromEntries(
        jobs.map(({ files }, i) => [urls[i], files.map(({ url }) => url)]),
      ),
      rename: (text) =>
        markHome(text).replace(/\0\/(\d+)_test\.mjs/g, (_, i) => labelOf(jobs[Number(i)]!, suite)),
    });
  });
}

/** Runs the chosen files, after the global set-up of their projects. */
export async function runSuite(args: TestArguments): Promise<RunRecord> {
  const changed = changedPaths(args);
  const files = changed ? await affectedFiles(changed, args) : chooseFiles(args);
  if (files.length === 0) {
    printError(`warning: No test file is ${changed ? "affected" : "chosen"}, so none ran.\n`);
    await startCoverage(0, changed, args);
    return emptyRecord();
  }
  const setup = await args.opened!.control.setUp(files);
  setVariables(setup.variables);
  const jobs = jobsOf(files, setup, args);
  await startCoverage(jobs.length, changed, args);
  const record = await runJobs(jobs, args);
  if (!record.hasLostIsolate || jobs.length === files.length) return record;
  printError(
    "--no-isolate: A file never finished loading, or left an uncaught error as it loaded. " +
      "Running again, with an isolate for each file.\n",
  );
  await startCoverage(files.length, changed, args);
  return runJobs(jobsOf(files, setup, { ...args, noIsolate: false }), args);
}

/** Calls `run`, and then the suite's global teardowns. */
export async function withTeardown(
  args: TestArguments,
  run: (args: TestArguments) => Promise<RunRecord>,
): Promise<RunRecord> {
  let record: RunRecord | undefined;
  try {
    return record = await run(args);
  } finally {
    await args.opened!.control.close().catch((error: UsageError) => {
      printError(`error: ${error.message}\n`);
      if (record) addError(record, error.message);
    });
  }
}
