// Has a folder's own runner say what its config resolves to.

import { readFileSync } from "node:fs";
import type { ToolchainControl } from "../../runtime/suite.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { withVariables } from "../project/toolchain/open_suite.ts";
import { startToolchain } from "../project/toolchain/session.ts";
import { findStart, type Start } from "../project/toolchain/test_script.ts";
import { readEnvFiles } from "../project/vite_env.ts";
import { isFile, pathOf } from "../system/files.ts";
import { shownPath } from "../system/paths.ts";
import { hasDeno } from "./check_work.ts";
import { readConfig } from "./fallback/read_config.ts";
import type { RunnerFolder } from "./find_runners.ts";
import type { Notes, Origin } from "./suite.ts";

/** A package manager sets these, whatever the script. */
const MANAGERS_VARIABLE = /^(PATH|npm_\w+)$/;
/** The runners and their tools set these, or Rhum does under `compat`. */
const RUNNERS_VARIABLE =
  /^(NODE_ENV|TEST|MODE|DEV|PROD|SSR|BASE_URL|(NO|FORCE)_COLOR|(VITEST|JEST|TS_JEST|BABEL|NAPI_RS|ROLLDOWN)(_\w+)?)$/;
const NO_DENO = "Cannot use --init: Deno is missing. Install it with: npm install --save-dev deno";
const NAMES = { vitest: "Vitest", jest: "Jest" };

/** Follows the test script. Where there is none to follow, the runner gets no arguments. */
function startOf({ folder, runner }: RunnerFolder, notes: Notes): [Start, flag: string] {
  try {
    if (isFile(`${folder}/package.json`)) {
      const start = findStart(runner, undefined, folder);
      for (const line of start.notices) {
        notes.other.add(`${shownPath(`${folder}/package.json`)}: ${line}`);
      }
      return [start, `--${runner}`];
    }
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const [reason] = error.message.split(". Name the config");
    notes.lost.add(`${shownPath(`${folder}/package.json`)}: any flags and variables. ${reason}`);
  }
  return [findStart(runner, ".", folder), `--${runner}=.`];
}

function describe(
  { folder, runner }: RunnerFolder,
  { cwd, variables, words, wrapper, nodeFlags }: Start,
): ReturnType<ToolchainControl["describe"]> {
  // No test runs, so nothing is compiled, written or withheld.
  const unused = { folder: "", hidden: [], updatesSnapshots: false, workers: 1, coverage: {} };
  const reads = { allowed: "all" as const, denied: [] };
  return withVariables(variables, async () => {
    const { control, end } = startToolchain(cwd);
    try {
      return await control.describe({ runner, words, wrapper, nodeFlags, reads, ...unused });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const message = error.message.replace(
        /^Cannot (use --\w+|run the tests)/,
        "Cannot use --init",
      );
      const where = shownPath(folder) === "." ? "" : ` in ${shownPath(folder)}`;
      throw new UsageError(
        `${message}\n--init asks ${NAMES[runner]}${where} for its config. Nothing was written.`,
      );
    } finally {
      await end();
    }
  });
}

/** Starts the toolchain of one folder. With no runner to ask, or no Deno, it reads the config itself. */
export async function askRunner(found: RunnerFolder, notes: Notes): Promise<Origin> {
  const { folder, runner } = found;
  const [start, flag] = startOf(found, notes);
  const answer = hasDeno() ? await describe(found, start) : NO_DENO;
  const isAsked = typeof answer !== "string";
  const described = isAsked ? answer : { ...readConfig(found, notes.lost), variables: [] };
  const sourceIn = (root: string): string =>
    `${NAMES[runner]}'s config${shownPath(root) === "." ? "" : ` for ${shownPath(root)}`}`;
  const projects = described.projects.map((project) => ({
    ...project,
    runner,
    root: pathOf(project.root),
    files: project.files.map((file) => pathOf(file)),
    source: project.configFile ? shownPath(project.configFile) : sourceIn(project.root),
  }));
  const source = projects.length === 1 ? projects[0]!.source : sourceIn(folder);
  for (const project of projects) {
    for (const option of project.others) notes.lost.add(`${project.source}: ${option}`);
  }

  // A value that was computed may be a secret, which must not be written to a file of the project.
  const path = `${folder}/package.json`;
  const scripts = isFile(path) ? readFileSync(path, "utf8") : "";
  const variables: Origin["variables"] = {};
  const computed: string[] = [];
  for (const [name, value] of Object.entries(start.variables)) {
    if (MANAGERS_VARIABLE.test(name)) continue;
    if (value && scripts.includes(value)) variables[name] = value;
    else computed.push(name);
  }
  const envFiles = runner === "vitest" ? projects.flatMap(({ root }) => readEnvFiles(root)) : [];
  for (const [name, value] of described.variables) {
    const isKnown = RUNNERS_VARIABLE.test(name) || envFiles.some((file) =>
      name in file.variables
    ) ||
      projects.some((each) => name in each.variables || `process.env.${name}` in each.definitions);
    if (name === "TZ" && value) variables.TZ = value;
    else if (!isKnown) computed.push(name);
  }
  if (computed.length > 0) notes.lost.add(`${source}: the variables ${computed.sort().join(", ")}`);
  if (start.nodeFlags.some((each) => /^--expose.gc$/.test(each))) {
    notes.lost.add(`${shownPath(path)}: Node's --expose-gc`);
  }
  const origin = { ...described, folder, runner, source, projects, variables, flag };
  if (isAsked) return origin;
  const words = [...start.wrapper ?? [], ...start.words].join(" ");
  if (!/^(run)?$/.test(words)) notes.lost.add(`${shownPath(path)}: the script's "${words}"`);
  const unasked = answer.replace(/^Cannot use --\w+( with \w+)?/, `Could not ask ${NAMES[runner]}`);
  return { ...origin, unasked };
}
