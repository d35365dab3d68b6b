// Turns the arguments of a session into those of one of its runs.

import { fileURLToPath } from "node:url";
import { flagOf, hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { allowDomLines } from "../project/dom_lines.ts";
import { wordOf } from "../project/globs.ts";
import { type Failures, narrowTo } from "../run/failures.ts";

/** The flags that are the session's. No Deno gets them. */
const OWN = ["--watch", "--watch-exclude", "--no-clear-screen"];

/** What one run is to do. */
export interface Job {
  /** The URLs of its test files. With none, it runs all that the command line names. */
  tests?: string[];
  /** A `--filter`, in place of the command line's. */
  name?: string;
  updates?: boolean;
  /** Whether it opens the session. `--last-failed` chooses the tests of no other. */
  isFirst?: boolean;
  /** The only cases of those files to run. */
  failures?: Failures;
}

/** The arguments of a job, from those of the opened project. */
export async function narrow(opened: TestArguments, job: Job): Promise<TestArguments> {
  const dropped = [
    ...OWN,
    ...job.tests ? ["--shard", "--changed"] : [],
    ...job.name ? ["--filter"] : [],
  ];
  const args = { ...opened, flags: opened.flags.filter(({ name }) => !dropped.includes(name)) };
  args.lastFailed &&= !!job.isFirst;
  if (job.name) {
    args.flags.push(flagOf("--filter", job.name));
    args.suite = args.testCase = undefined;
    args.isPartial = true;
  }
  if (job.updates && !hasFlag(args.flags, "--update-snapshots")) {
    args.flags.push(flagOf("--update-snapshots"));
  }
  if (!job.tests) return args;
  args.isPartial = true;
  if (job.failures) return { ...narrowTo(args, job.failures), lastFailed: false };
  args.paths = args.givenPaths = job.tests.map((url) =>
    url.startsWith("file:") ? wordOf({ base: fileURLToPath(url), parts: [] }) : url
  );
  args.lines = args.lines.filter(({ url }) => job.tests!.includes(url));
  if (!args.browser && !args.toolchain) await allowDomLines(args);
  return args;
}
