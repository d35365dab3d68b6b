import type { Runner } from "../../runtime/protocol.ts";
import type { ProjectDescription, SuiteDescription } from "../../runtime/suite_description.ts";

/** A rule that replaces a specifier. A string also matches the paths below it. */
export interface Alias {
  find: string | RegExp;
  /** The candidates, in order, for a specifier that matches. */
  replace(specifier: string): string[];
  /** Whether an installed package of that name wins. */
  isFallback?: boolean;
}

/** One project of the old runner. Its root and its files use `/` on every platform. */
export interface Suite extends ProjectDescription {
  runner: Runner;
  /** Its config, for messages. */
  source: string;
}

/** What the runner of one folder has said. */
export interface Origin extends SuiteDescription {
  folder: string;
  runner: Runner;
  source: string;
  projects: Suite[];
  /** The variables that the test script or the config sets, before any global set-up. */
  variables: Record<string, string>;
  /** The flag with which Rhum runs this suite through its toolchain. */
  flag: string;
  /** Why the runner could not be asked, and the mend, if `--init` read the config itself. */
  unasked?: string;
}

/** What the user is told. */
export interface Notes {
  /** What was not carried over, and may change a verdict. */
  lost: Set<string>;
  other: Set<string>;
}
