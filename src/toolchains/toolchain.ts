import type { Opening, Suite, SuiteFile, ToolchainControl } from "../runtime/suite.ts";
import type { ReportCoverage } from "./coverage.ts";
import type { Scripts } from "./scripts.ts";

/** A project's own runner, asked for its config, its files and its compiled modules. */
export interface Toolchain extends Pick<ToolchainControl, "refresh" | "readGraph"> {
  suite: Suite;
  /**
   * What isolates may ask. A test can call these with any arguments, so each must give no text of a
   * file that `Scripts.checkRead` has not passed.
   */
  answers: object;
  /**
   * Runs the global set-up of these files' projects, unless it has run.
   * @returns For each project of the suite, the JSON of each value that `inject` gives.
   */
  setUp(files: SuiteFile[]): Promise<Record<string, string>[]>;
  /** It is set if the suite's `coverage` is. */
  reportCoverage?: ReportCoverage;
  /** Runs the teardowns. */
  close(): Promise<void>;
}

/** Loads the config of the project in the working directory. */
export type OpenToolchain = (opening: Opening, scripts: Scripts) => Promise<Toolchain>;

/** An error whose message says all that the user needs, so it is shown without a stack. */
export class Refusal extends Error {
  override name = "Refusal";
}

/** The runner is not installed, or not in a version that Rhum can drive. */
export class NoRunner extends Refusal {}

/** The packages that cannot work here, each with the reason and the mend. */
const UNUSABLE = {
  "@vitest/web-worker": "it needs Vitest's own module runner. Mock the worker instead.",
  "mock-fs": "it replaces a binding of Node's that Deno lacks. Mock node:fs with memfs instead.",
};

/** Throws if the file is in a package that cannot work here. */
export function checkPackage(path: string): void {
  for (const [name, reason] of Object.entries(UNUSABLE)) {
    if (!path.replaceAll("\\", "/").includes(`/node_modules/${name}/`)) continue;
    throw new Error(`Cannot use ${name}: ${reason}`);
  }
}
