import { existsSync, statSync } from "node:fs";
import process from "node:process";
import { urlOfPath } from "../../runtime/paths.ts";
import { hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { printError } from "../system/terminal.ts";
import { allowDomLines } from "./dom_lines.ts";
import { escapeRelated, preparePaths } from "./path_arguments.ts";
import { hintAtInit, readProjects } from "./projects.ts";

/** The variables by which code tells that it runs under each runner. */
const VARIABLES = {
  vitest: { VITEST: "true", TEST: "true", VITEST_POOL_ID: "1", VITEST_WORKER_ID: "1" },
  jest: { JEST_WORKER_ID: "1" },
};

/** Takes the line off each `PATH:LINE` or `PATH:LINE:COLUMN`, unless a file has that very name. */
function splitLines(args: TestArguments): void {
  const whole = new Set<string>();
  const keyOf = (url: string): string =>
    url.replace(/^file:\/\/\/[a-z]:/i, (drive) => drive.toLowerCase());
  const paths = args.paths.map((word) => {
    const [, path, line, column] = /^(.+?):(\d+)(?::(\d+))?$/s.exec(word) ?? [];
    if (!path || /^(?!file:)[\w+.-]{2,}:\/\//.test(word) || existsSync(word)) {
      return whole.add(keyOf(urlOfPath(word))), word;
    }
    const url = path.startsWith("file:") ? path : urlOfPath(path);
    if (!statSync(new URL(url), { throwIfNoEntry: false })?.isFile()) {
      throw new UsageError(`Cannot run ${word}: there is no file ${path}. Check the path.`);
    }
    args.lines.push({ url, line: Number(line), column: column ? Number(column) : undefined });
    return path;
  });
  // A file that is also named without a line runs whole.
  args.lines = args.lines.filter(({ url }) => !whole.has(keyOf(url)));
  args.paths = [...new Set(paths)];
}

/** Adds to the arguments what the configs' "rhum" keys ask for. */
async function applySettings(args: TestArguments): Promise<void> {
  const projects = await readProjects(args.flags);
  if (projects.length === 0) return printError(hintAtInit());
  args.projects = projects;
  if (!projects.some(({ compat }) => compat)) return;
  process.env.NODE_ENV ??= "test";
  for (const { compat } of projects) if (compat) Object.assign(process.env, VARIABLES[compat]);
  if (hasFlag(args.flags, "--doc")) {
    throw new UsageError(
      'Cannot use --doc with the "compat" setting. Run deno test --doc instead.',
    );
  }
  const { withCompatIgnore, withCompatPaths } = await import("./test_paths.ts");
  if (!args.browser) {
    args.givenPaths = args.paths;
    args.paths = withCompatPaths(args.paths, projects, args.flags);
  }
  args.flags = withCompatIgnore(args.flags, projects);
}

/** A copy of the arguments, with the project's settings, and with paths that Deno reads as they were meant. */
export async function openProject(given: TestArguments): Promise<TestArguments> {
  const args = { ...given, flags: given.flags.map((flag) => ({ ...flag })), lines: [] };
  splitLines(args);
  // The runner's own config has the settings, and chooses the files.
  if (args.toolchain) return args;
  await applySettings(args);
  escapeRelated(args);
  if (!args.browser) {
    await preparePaths(args);
    await allowDomLines(args);
  }
  return args;
}
