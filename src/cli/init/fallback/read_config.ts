// Describes a suite from its config alone, for when its runner cannot be asked.

import process from "node:process";
import { SCRIPT } from "../../../runtime/extensions.ts";
import type { SuiteDescription } from "../../../runtime/suite_description.ts";
import { filesBelow, pathOf } from "../../system/files.ts";
import type { RunnerFolder } from "../find_runners.ts";
import { jestSuites } from "./jest_suites.ts";
import { configFileIn, jestConfigIn } from "./locate.ts";
import { vitestSuites } from "./vitest_suites.ts";

/** @param lost Gets each option that is not described, such as a global set-up. */
export function readConfig({ folder, runner }: RunnerFolder, lost: Set<string>): SuiteDescription {
  const readings = runner === "jest"
    ? jestSuites(folder, jestConfigIn(folder), lost)
    : vitestSuites(folder, configFileIn(folder, "vitest.config", "vite.config"), lost);
  const scripts = filesBelow(pathOf(process.cwd())).filter((file) => SCRIPT.test(file));
  const globalSetup = { modules: [], teardowns: [], provided: {} };
  const projects = readings.map(({ runs, ...rest }) => (
    { ...rest, files: scripts.filter(runs), globalSetup, others: [] }
  ));
  return { projects, globalSetup, isSerial: false };
}
