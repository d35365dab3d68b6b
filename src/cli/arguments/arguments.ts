import process from "node:process";
import type { BrowserKind } from "../../browser/host/find_browser.ts";
import { meansCi, TREE_SEPARATOR } from "../../runner/names.ts";
import type { Message, Selection } from "../../runtime/messages.ts";
import type { ProjectSettings, Runner } from "../../runtime/protocol.ts";
import type { Suite, ToolchainControl } from "../../runtime/suite.ts";
import { browserUse } from "./browser_flags.ts";
import { denoFlag } from "./deno_flags.ts";
import { parseTags } from "./tag_expression.ts";
import { checkToolchainFlags } from "./toolchain_flags.ts";
import { UsageError } from "./usage_error.ts";

/** A flag for Deno, with its value if it has one. */
export interface Flag {
  /** Its long name, even if it was given by a short form or an alias. */
  name: string;
  value?: string;
  /** The command-line arguments that forward it to Deno. */
  words: string[];
}

/** A `PATH:LINE`. */
export interface Line {
  url: string;
  line: number;
  column?: number;
}

/** A suite whose toolchain is running. */
export interface OpenedSuite {
  suite: Suite;
  control: ToolchainControl;
  /** Where isolates ask it. */
  link: string;
  /** The folder that it was started in. */
  root: string;
}

/** The arguments of `rhum test`. */
export interface TestArguments {
  /** How names are joined and drawn. Under Deno's other reporters, `CI` decides that in the isolate. */
  layout?: "tree" | "flat";
  /** Whether `--reporter=summary` is given. Deno then runs with its default reporter. */
  summary: boolean;
  list: boolean;
  lastFailed: boolean;
  failOnFlaky: boolean;
  /** How many of the slowest cases to name. */
  slowest?: number;
  jsonPath?: string;
  /** Which tests of the files are to run, besides what Deno's filter chooses. */
  selection?: Selection;
  /** The lines that were taken off the paths. */
  lines: Line[];
  /** Whether the record must have what only the isolates' lists tell, such as tags. */
  needsLists: boolean;
  /** Those lists, from an earlier Deno, if the reporter will hide them. */
  lists?: (Message & { kind: "tests" })[];
  /** Set for a Deno that only lists the tests. `sources` are the files whose calls it must find. */
  listing?: { sources?: Record<string, string> };
  /** Whether the record must have what each case printed. */
  keepsOutput: boolean;
  suite?: string;
  testCase?: string;
  noIsolate: boolean;
  fullStacks: boolean;
  /** With no kind, it is whichever is found. */
  browser?: { kinds: BrowserKind[]; isHeaded: boolean };
  /** What `--vitest` or `--jest` says. */
  toolchain?: { runner: Runner; config?: string };
  /** Its suite, once the toolchain runs. */
  opened?: OpenedSuite;
  /** The folders that have settings. They come from the configs, not from the command line. */
  projects?: ProjectSettings[];
  /** Whether a `// rhum: dom=` line asks for a DOM, in a run whose settings do not. */
  hasDomLines?: boolean;
  /** The flag that gives each isolate the results of the global set-up. */
  setupPreload?: string;
  paths: string[];
  /** Whether `--watch` is running only some of the files that the user named. */
  isPartial?: boolean;
  /** The paths as the user wrote them, if Deno is given others. */
  givenPaths?: string[];
  flags: Flag[];
  /** `--` and what follows it, which is for the tests. */
  rest: string[];
}

const SWITCHES =
  "--tree --flat --no-isolate --full-stacks --headed --list --last-failed --fail-on-flaky"
    .split(" ");
const DEFAULT_SLOWEST = 10;
const BROWSERS = ["chromium", "firefox"];
const FILTERS = ["--filter-test-suite", "--filter-test-case"];
/** Rhum's own flags that need a value. */
const VALUED = [...FILTERS, "--ignore", "--tags", "--json-path"];

/** Splits a cluster such as `-qAcci.json` into words of one flag each. */
function splitCluster(word: string): string[] {
  const short = word.slice(0, 2);
  const takes = denoFlag(short)?.takes;
  if (word.length <= 2 || word[2] === "=" || !takes) return [word];
  if (takes !== "next" && denoFlag(`-${word[2]}`)) {
    return [short, ...splitCluster(`-${word.slice(2)}`)];
  }
  return takes === "nothing" ? [word] : [`${short}=${word.slice(2)}`];
}

function takesNextWord(name: string, next: string): boolean {
  if (name === "--browser") return BROWSERS.includes(next);
  if (name === "--slowest") return /^\d+$/.test(next);
  const takes = VALUED.includes(name) ? "next if any" : denoFlag(name)?.takes;
  return takes === "next" || (takes === "next if any" && (!next.startsWith("-") || next === "-"));
}

/** Reads the words after `rhum` or `rhum test`. */
export function parseArguments(words: readonly string[]): TestArguments {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const paths: string[] = [];
  const flags: Flag[] = [];
  for (let i = 0; i < end; i++) {
    if (!words[i]!.startsWith("-")) {
      paths.push(words[i]!);
      continue;
    }
    for (const word of splitCluster(words[i]!)) {
      const [, spelling, value] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
      const name = denoFlag(spelling!)?.name ?? spelling!;
      if (value === undefined && i + 1 < end && takesNextWord(name, words[i + 1]!)) {
        flags.push({ name, value: words[++i], words: [word, words[i]!] });
      } else flags.push({ name, value, words: [word] });
    }
  }

  flags.forEach((flag) => checkFlag(flag, flags));
  const has = (name: string): boolean => hasFlag(flags, name);
  for (const [ours, ...others] of conflictsOf(flags)) {
    const other = others.find(has);
    if (has(ours!) && other) {
      throw new UsageError(`Cannot use ${ours} with ${other}: they conflict. Leave one out.`);
    }
  }

  const toolchain = findFlag(flags, "--vitest") ?? findFlag(flags, "--jest");
  if (toolchain) checkToolchainFlags(toolchain, flags);

  const summary = reporterOf(flags) === "summary";
  const own = [
    ...SWITCHES,
    ...VALUED,
    "--browser",
    "--slowest",
    "--vitest",
    "--jest",
    ...summary ? ["--reporter"] : [],
  ];
  const passed = flags.filter(({ name }) => !own.includes(name));
  const ignored = flags.filter(({ name }) => name === "--ignore").map(({ value }) => value).join();
  if (ignored) passed.push({ name: "--ignore", value: ignored, words: [`--ignore=${ignored}`] });
  const kinds = flags.flatMap(({ name, value }) => name === "--browser" && value || []);
  const tags = flags.filter(({ name }) => name === "--tags").map(({ value }) => parseTags(value!));
  const slowest = findFlag(flags, "--slowest");
  const jsonPath = findFlag(flags, "--json-path")?.value;
  return {
    layout: has("--tree") ? "tree" : has("--flat") ? "flat" : usualLayout(passed),
    summary,
    list: has("--list"),
    lastFailed: has("--last-failed"),
    failOnFlaky: has("--fail-on-flaky"),
    slowest: slowest && Number(slowest.value ?? DEFAULT_SLOWEST),
    jsonPath,
    selection: tags.length > 0 ? { tags: { operator: "and", operands: tags } } : undefined,
    lines: [],
    needsLists: summary || jsonPath !== undefined || hasFlag(flags, "--tags", "--fail-on-flaky"),
    keepsOutput: summary,
    suite: findFlag(flags, "--filter-test-suite")?.value,
    testCase: findFlag(flags, "--filter-test-case")?.value,
    noIsolate: has("--no-isolate"),
    fullStacks: has("--full-stacks"),
    browser: has("--browser")
      ? { kinds: [...new Set(kinds)] as BrowserKind[], isHeaded: has("--headed") }
      : undefined,
    toolchain: toolchain && { runner: toolchain.name.slice(2) as Runner, config: toolchain.value },
    paths,
    flags: passed,
    rest: words.slice(end),
  };
}

function usualLayout(flags: readonly Flag[]): TestArguments["layout"] {
  // A filter written for tree names would match nothing among flat ones, and pass.
  if (findFlag(flags, "--filter")?.value?.includes(TREE_SEPARATOR.trim())) return "tree";
  if (reporterOf(flags) === "pretty") return meansCi(process.env.CI) ? "flat" : "tree";
}

/** A flag that the command adds. */
export function flagOf(name: string, value?: string): Flag {
  return { name, value, words: [value === undefined ? name : `${name}=${value}`] };
}

/** The last flag of that name. */
export function findFlag(flags: readonly Flag[], name: string): Flag | undefined {
  return flags.findLast((flag) => flag.name === name);
}

/** Whether any of these flags is given. */
export function hasFlag(flags: readonly Flag[], ...names: string[]): boolean {
  return flags.some(({ name }) => names.includes(name));
}

/** The reporter that Deno will use. */
export function reporterOf(flags: readonly Flag[]): string {
  return findFlag(flags, "--reporter")?.value ?? "pretty";
}

/** The words of the flags whose names pass `keep`. */
export function wordsOf(flags: readonly Flag[], keep = (_name: string) => true): string[] {
  return flags.filter(({ name }) => keep(name)).flatMap(({ words }) => words);
}

function checkFlag(flag: Flag, flags: readonly Flag[]): void {
  const { name, value } = flag;
  if (SWITCHES.includes(name) && value !== undefined) {
    throw new UsageError(`Cannot use ${name}=${value}: it takes no value. Write ${name} alone.`);
  }
  if (VALUED.includes(name) && !value) {
    throw new UsageError(`Cannot use ${name}: it has no value. Write ${name}=VALUE.`);
  }
  if (name === "--slowest" && !/^[1-9]\d*$/.test(value ?? "1")) {
    throw new UsageError(
      `Cannot use --slowest=${value}. Give a number of cases, such as --slowest=5.`,
    );
  }
  if (
    ["--json-path", "--slowest", "--vitest", "--jest"].includes(name) &&
    findFlag(flags, name) !== flag
  ) {
    throw new UsageError(`Cannot use ${name} twice. Leave one out.`);
  }
  if (FILTERS.includes(name) && findFlag(flags, name) !== flag) {
    throw new UsageError(`Cannot use ${name} twice. Give one name, or use --filter=/a|b/.`);
  }
  if (name === "--browser" && value !== undefined && !BROWSERS.includes(value)) {
    throw new UsageError(`Cannot use --browser=${value}. Choose ${BROWSERS.join(" or ")}.`);
  }
  if (name === "--headed" && !hasFlag(flags, "--browser")) {
    throw new UsageError("Cannot use --headed alone. Add --browser.");
  }
  const use = hasFlag(flags, "--browser") && browserUse(name);
  if (typeof use === "object") {
    throw new UsageError(`Cannot use ${name} with --browser: ${use.refusal}. Leave it out.`);
  }
  if (name.startsWith("--filter-") && !FILTERS.includes(name)) {
    throw new UsageError(`Cannot use ${name}: there is no such flag. Use ${FILTERS.join(" or ")}.`);
  }
}

function conflictsOf(flags: readonly Flag[]): string[][] {
  return [
    ["--tree", "--flat", ...reporterOf(flags) === "pretty" ? [] : ["--reporter"]],
    ["--filter", ...FILTERS],
    ["--browser", "--no-isolate", "--vitest", "--jest"],
    ["--vitest", "--jest"],
    ["--list", "--watch", "--reporter", "--junit-path", "--update-snapshots", "--coverage"],
    ["--list", "--slowest", "--fail-on-flaky", "--no-run"],
    ["--list", "--inspect", "--inspect-wait", "--inspect-brk", "--fail-fast", "--shuffle"],
    // Deno's other reporters do not let an isolate tell of a retry.
    ["--fail-on-flaky", ...["pretty", "summary"].includes(reporterOf(flags)) ? [] : ["--reporter"]],
  ];
}
