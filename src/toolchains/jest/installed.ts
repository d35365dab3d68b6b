// The packages of the project's own Jest. Each is found from the one that depends on it, as pnpm requires.

import { createRequire } from "node:module";
import { NoRunner } from "../toolchain.ts";

/** A value of Jest's, whose types differ between its versions. */
// deno-lint-ignore no-explicit-any
export type Untyped = any;

const OLDEST = 26;
const NEWEST = 30;

/** For each package that Rhum calls, the one that depends on it. */
const DEPENDENTS = {
  "jest-config": "@jest/core",
  "@jest/reporters": "@jest/core",
  "jest-runtime": "@jest/core",
  "jest-runner": "@jest/core",
  "jest-snapshot": "jest-runtime",
  "jest-resolve": "jest-runtime",
  "@jest/transform": "jest-runtime",
  "jest-docblock": "jest-runner",
} as const;

type PackageName = keyof typeof DEPENDENTS | "@jest/core";

/** Throws unless Rhum can drive this version. */
export function checkVersion(version: string): void {
  if (parseInt(version) >= OLDEST && parseInt(version) <= NEWEST) return;
  throw new NoRunner(
    `Cannot use --jest with Jest ${version}: Rhum works with Jest ${OLDEST} to ${NEWEST}. ` +
      "Install one of those.",
  );
}

/** One installation of Jest. */
export class InstalledJest {
  readonly version: string;
  readonly major: number;

  /** @param core The main file of `@jest/core`. */
  constructor(private readonly core: string) {
    this.version = createRequire(core)("../package.json").version;
    this.major = parseInt(this.version);
    checkVersion(this.version);
  }

  /** The `require` of one of its packages. */
  requireOf(name: PackageName): NodeJS.Require {
    return createRequire(this.pathOf(name));
  }

  /** The main file of one of its packages. */
  pathOf(name: PackageName): string {
    return name === "@jest/core" ? this.core : this.requireOf(DEPENDENTS[name]).resolve(name);
  }

  /** The exports of one of its packages. */
  load(name: PackageName): Untyped {
    return this.requireOf(name)(this.pathOf(name));
  }

  /** The default export of one of its packages. In Jest 26 that is the module itself. */
  loadDefault(name: PackageName): Untyped {
    return this.load(name).default ?? this.load(name);
  }
}
