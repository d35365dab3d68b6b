/** A mistake on the command line, or in its surroundings. It is printed without a stack. */
export class UsageError extends Error {}

/** A flag for Deno, with its value if it has one. */
export interface Flag {
  name: string;
  value?: string;
  /** The words as the user typed them. */
  words: string[];
}

/** The arguments of `rhum test`. */
export interface TestArguments {
  layout?: "tree" | "flat";
  suite?: string;
  testCase?: string;
  noIsolate: boolean;
  paths: string[];
  flags: Flag[];
  /** `--` and what follows it, which is for the tests. */
  rest: string[];
}

const SWITCHES = ["--tree", "--flat", "--no-isolate"];
const FILTERS = ["--filter-test-suite", "--filter-test-case"];

/** Flags whose value may be the next word, which must not be taken for a path or one of ours. */
const TAKES_VALUE = new Set([
  ...FILTERS,
  ...`--ignore --filter --reporter --junit-path --retry --repeats --shard --related --ext
  --import-map --config -c --cert --location --seed --preload --import --require --conditions
  --coverage-threshold --node-modules-linker --min-dep-age --minimum-dependency-age --log-level -L
  --inspect-publish-uid --lock`.split(/\s+/),
]);

/** Reads the words after `rhum` or `rhum test`. */
export function parseArguments(words: readonly string[]): TestArguments {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const paths: string[] = [];
  const flags: Flag[] = [];
  for (let i = 0; i < end; i++) {
    const word = words[i]!;
    const [, name, value] = /^(-[^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const next = i + 1 < end ? words[i + 1]! : undefined;
    const takesNext = value === undefined && TAKES_VALUE.has(word) && next !== undefined &&
      (!next.startsWith("-") || word === "--filter" || next === "-");
    if (name === undefined) paths.push(word);
    else if (takesNext) flags.push({ name, value: words[++i], words: [word, next] });
    else flags.push({ name, value, words: [word] });
  }

  flags.forEach((flag) => checkFlag(flag, flags));
  const has = (name: string): boolean => hasFlag(flags, name);
  for (const [ours, ...others] of conflictsOf(flags)) {
    const other = others.find(has);
    if (has(ours!) && other) {
      throw new UsageError(`Cannot use ${ours} with ${other}: they conflict. Leave one out.`);
    }
  }

  const passed = flags.filter(({ name }) => ![...SWITCHES, ...FILTERS, "--ignore"].includes(name));
  const ignored = flags.filter(({ name }) => name === "--ignore").map(({ value }) => value).join();
  if (ignored) passed.push({ name: "--ignore", value: ignored, words: [`--ignore=${ignored}`] });
  return {
    layout: has("--tree") ? "tree" : has("--flat") ? "flat" : undefined,
    suite: findFlag(flags, "--filter-test-suite")?.value,
    testCase: findFlag(flags, "--filter-test-case")?.value,
    noIsolate: has("--no-isolate"),
    paths,
    flags: passed,
    rest: words.slice(end),
  };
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
  if ((FILTERS.includes(name) || name === "--ignore") && !value) {
    throw new UsageError(`Cannot use ${name}: it has no value. Write ${name}=VALUE.`);
  }
  if (FILTERS.includes(name) && findFlag(flags, name) !== flag) {
    throw new UsageError(`Cannot use ${name} twice. Give one name, or use --filter=/a|b/.`);
  }
  if (name.startsWith("--filter-") && !FILTERS.includes(name)) {
    throw new UsageError(`Cannot use ${name}: there is no such flag. Use ${FILTERS.join(" or ")}.`);
  }
}

function conflictsOf(flags: readonly Flag[]): string[][] {
  return [
    ["--tree", "--flat", ...reporterOf(flags) === "pretty" ? [] : ["--reporter"]],
    ["--filter", ...FILTERS],
    ["--no-isolate", "--doc", "--changed", "--related"],
  ];
}
