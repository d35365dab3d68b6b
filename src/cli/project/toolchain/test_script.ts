// Finds how the project itself starts its runner.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import process from "node:process";
import type { Runner } from "../../../runtime/protocol.ts";
import type { Opening } from "../../../runtime/suite.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { shellWord } from "../../system/files.ts";
import { shownPath } from "../../system/paths.ts";
import { parseJsonc } from "../jsonc.ts";
import { ScriptReader, type Step } from "./script_steps.ts";

/** How to start the toolchain. */
export interface Start extends Pick<Opening, "words" | "wrapper" | "nodeFlags"> {
  cwd: string;
  variables: Record<string, string>;
  /** What the user is told of the scripts. */
  notices: string[];
}

/** A step that runs the runner. */
interface RunnerStep extends Step {
  script: string;
  wrapper?: string[];
  args: string[];
  config?: string;
}

/** Programs whose `test` command passes its arguments on to Jest. */
export const JEST_WRAPPERS =
  /^(react-scripts|craco|react-app-rewired|rescripts|tsdx|dts|kcd-scripts|razzle)$/;
const VITEST_OTHERS = /^(bench|typecheck|list|init|related)$/;
/** These flags of Node's change no verdict, or are read by a toolchain. */
const KNOWN_NODE_FLAG =
  /^--(max[-_](old|semi)[-_]space[-_]size|no-warnings|no-deprecation|disable-warning|trace-|inspect|enable-source-maps|openssl-legacy-provider|no-(experimental-)?webstorage|no-node-snapshot|no-compilation-cache|experimental-vm-modules|expose[-_]gc)/;
const NO_TEST = /no test specified/;

function asRunnerStep(runner: Runner, step: Step, script: string): RunnerStep | undefined {
  const [program, ...rest] = step.words;
  const isWrapped = runner === "jest" && rest[0] === "test" && JEST_WRAPPERS.test(program!);
  if (
    !isWrapped && (program !== runner || (runner === "vitest" && VITEST_OTHERS.test(rest[0] ?? "")))
  ) {
    return;
  }
  if (rest.includes("--typecheck.only")) return;
  const args = isWrapped ? rest.slice(1) : rest;
  const at = args.findLastIndex((word) => /^(-c|--config)(=|$)/.test(word));
  const named = at < 0 ? undefined : /=(.*)/s.exec(args[at]!)?.[1] ?? args[at + 1];
  const wrapper = isWrapped ? [program!, "test"] : undefined;
  return { ...step, script, wrapper, args, config: named && resolve(step.cwd, named) };
}

function readPackage(folder: string): { root: string; json: Record<string, unknown> } | undefined {
  const path = join(folder, "package.json");
  if (!existsSync(path)) {
    return folder === dirname(folder) ? undefined : readPackage(dirname(folder));
  }
  const json = parseJsonc(readFileSync(path, "utf8"));
  if (!json) throw new UsageError(`Cannot read ${shownPath(path)}: it is not valid JSON.`);
  return { root: folder, json: json as Record<string, unknown> };
}

function refuse(runner: Runner, root: string, reason: string): never {
  const pattern = runner === "jest" ? /^jest\..*(js|ts|json)$/ : /^vite(st)?\.config\./;
  const config = readdirSync(root).sort().findLast((name) => pattern.test(name));
  const example = config ? `, as in --${runner}=${shellWord(shownPath(join(root, config)))}` : "";
  throw new UsageError(
    `Cannot follow the test script: ${reason}. Name the config${example}, or pass --${runner}=. ` +
      `to run ${runner} with no arguments. Set any variables that the script sets yourself.`,
  );
}

/** Of the steps that fit, the `test` script's, or else the one with the fewest arguments. */
function choose(
  config: string | undefined,
  steps: RunnerStep[],
): RunnerStep | undefined {
  const fitting = steps.filter((step) => !config || (step.config === config && !step.obstacle));
  return fitting.find(({ script }) => script === "test") ??
    fitting.sort((a, b) => a.args.length - b.args.length)[0];
}

function noticesOf(
  runner: Runner,
  own: RunnerStep | undefined,
  all: RunnerStep[],
  beside: Step[],
): string[] {
  const notices = own && own.script !== "test" ? [`Following the script "${own.script}".`] : [];
  const others = beside.map(({ words }) => words.join(" "));
  if (others.length > 0) {
    notices.push(`Left out of the script "${own!.script}": ${others.join("; ")}.`);
  }
  const configs = new Set(
    all.flatMap(({ config }) => config && config !== own?.config ? [config] : []),
  );
  for (const config of configs) {
    notices.push(
      `The scripts use another config. Run it with --${runner}=${shellWord(shownPath(config))}.`,
    );
  }
  return notices;
}

/** Follows the script that runs this runner with this config, or with no config, the `test` script. */
export function findStart(runner: Runner, given: string | undefined, cwd: string): Start {
  const config = given && resolve(cwd, given);
  if (config && !existsSync(config)) {
    throw new UsageError(`Cannot use --${runner}=${given}: there is no such file. Check the path.`);
  }
  const { root = cwd, json = {} } = readPackage(cwd) ?? {};
  const scripts = Object.fromEntries(
    Object.entries(json.scripts ?? {}).filter(([, text]) =>
      typeof text === "string" && !NO_TEST.test(text)
    ),
  );
  const reader = new ScriptReader(scripts, root);
  const steps = new Map(Object.keys(scripts).map((name) => [name, reader.stepsOf(name)]));
  const all = [...steps].flatMap(([name, own]) =>
    own.flatMap((step) => asRunnerStep(runner, step, name) ?? [])
  );
  const own = choose(config, all);

  if (!config) {
    const hidden = steps.get("test")?.find(({ words }) => words.slice(1).includes(runner));
    if (own?.obstacle) refuse(runner, root, own.obstacle);
    if (hidden && own?.script !== "test") {
      refuse(runner, root, `it runs ${runner} through ${hidden.words[0]}`);
    }
    if (!own && scripts.test) {
      refuse(runner, root, `"${scripts.test}" does not run ${runner} itself`);
    }
  }
  const { NODE_OPTIONS = "", ...variables } = own?.variables ?? {};
  const nodeFlags = [...NODE_OPTIONS.split(" ").filter(Boolean), ...own?.nodeFlags ?? []];
  const unknown = nodeFlags.find((flag) => !KNOWN_NODE_FLAG.test(flag));
  if (unknown) refuse(runner, root, `Deno cannot act on Node's ${unknown}`);

  const beside = steps.get(own?.script ?? "")?.filter(({ words }) => words !== own!.words) ?? [];
  const notices = noticesOf(runner, own, config ? [] : all, beside);
  if (!own && !config) notices.push(`No script runs ${runner}, so it gets no arguments.`);
  const isFile = config && config !== cwd;
  const ancestors = (folder: string): string[] =>
    folder === dirname(folder) ? [] : [folder, ...ancestors(dirname(folder))];
  const bins = ancestors(root).map((folder) => join(folder, "node_modules", ".bin")).filter(
    existsSync,
  );
  return {
    cwd: own?.cwd ?? (config ? cwd : root),
    words: own?.args ?? (isFile ? ["--config", config] : []),
    wrapper: own?.wrapper,
    nodeFlags,
    notices,
    variables: {
      PATH: [...bins, process.env.PATH].join(delimiter),
      ...own && { npm_lifecycle_event: own.script },
      ...typeof json.name === "string" && { npm_package_name: json.name },
      ...typeof json.version === "string" && { npm_package_version: json.version },
      ...variables,
    },
  };
}
