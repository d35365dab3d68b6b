// Divides a suite's files among isolates.

import { readFileSync } from "node:fs";
import { urlOfPath } from "../../../runtime/paths.ts";
import type { Job, SuiteFile, SuiteSetup } from "../../../runtime/suite.ts";
import { hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { shortPath } from "../../system/paths.ts";
import { dealFiles } from "../shared_isolate/deal_files.ts";
import { OWN_ISOLATE } from "../shared_isolate/own_isolate.ts";
import { readSnapshots } from "../shared_isolate/snapshot_files.ts";

/** Files share an isolate only if they have the same settings. */
function groupsOf(files: SuiteFile[], { flags, noIsolate }: TestArguments): SuiteFile[][] {
  // A shuffle would mix the cases of files that share.
  if (!noIsolate || hasFlag(flags, "--shuffle")) return files.map((file) => [file]);
  const keyOf = (file: SuiteFile): unknown =>
    OWN_ISOLATE.test(readFileSync(file.path, "utf8"))
      ? file
      : JSON.stringify([file.project, file.settings]);
  return dealFiles(files, keyOf, flags);
}

function fileToLoad({ path, snapshotPath }: SuiteFile): Job["files"][number] {
  const url = urlOfPath(path);
  const [name, snapshots] = [shortPath(url), readSnapshots(url, snapshotPath)];
  if (snapshots) return { url, name, snapshots };
  throw new UsageError(
    `Cannot read the snapshots of ${name}: their file is damaged. Restore or delete it.`,
  );
}

/** What each isolate runs. */
export function jobsOf(files: SuiteFile[], { provided }: SuiteSetup, args: TestArguments): Job[] {
  const { suite, root } = args.opened!;
  return groupsOf(files, args).map((group) => {
    const { project, settings } = group[0]!;
    return {
      cwd: root,
      project,
      settings: { ...suite.projects[project]!.settings, ...settings },
      provided: provided[project] ?? {},
      coverage: args.listing ? undefined : suite.coverage,
      files: group.map(fileToLoad),
    };
  });
}
