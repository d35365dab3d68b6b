import { deno, denoIsAtLeast } from "../runtime/deno_core.ts";
import { Array, Deno, JSON, Number, Object, Set } from "../runtime/globals.ts";
import { type Fixture, recipeOf } from "../scope/fixture.ts";
import { format } from "../values/format.ts";
import { isObject } from "../values/kinds.ts";

/** Options of a plan, suite or case. Each is inherited downwards; one left unset is up to Deno. */
export interface TestOptions {
  /** Lists the cases as ignored. It beats `only`, and nothing beneath can undo it. */
  skip?: boolean;
  /** Runs only these cases of the file, then fails the run as a reminder. */
  only?: boolean;
  /** Inverts each case: it passes only if its body throws. */
  fails?: boolean;
  /** Milliseconds that each case may take, with the hooks that run around it. */
  timeout?: number;
  /** How many more tries a failing case gets. */
  retry?: number;
  /** How many more times each case must pass. */
  repeats?: number;
  /** Narrows the permissions of each case, and of the hooks that run around it. */
  permissions?: Deno.PermissionOptions;
  /** Fails a case that leaves an async operation pending. */
  sanitizeOps?: boolean;
  /** Fails a case that leaves a resource open. */
  sanitizeResources?: boolean;
  /** Fails a case that calls `Deno.exit()`. */
  sanitizeExit?: boolean;
  /** Fixtures to make before each case, ahead of its `beforeEach` hooks. They add up downwards. */
  use?: readonly Fixture[];
  /** Words by which `rhum --tags` chooses cases. They add up downwards. */
  tags?: readonly string[];
  /** Lets the cases overlap under the `rhum` command: five at a time, or this many. */
  concurrent?: boolean | number;
}

/** Options of a hook. */
export interface HookOptions {
  /** Milliseconds that it may take. They do not count against the case's timeout. */
  timeout?: number;
}

interface Rule {
  wanted: string;
  accepts(value: unknown): boolean;
  /** The first Deno that obeys the option. Earlier ones drop it without a word. */
  since?: string;
}

const flag: Rule = { wanted: "true or false", accepts: (value) => typeof value === "boolean" };
const count: Rule = {
  wanted: "a whole number from 0 to 2147483647",
  accepts: (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 31,
};

/** A tag is one word, and none of those that join tags in `--tags`. */
function isTag(value: unknown): boolean {
  return typeof value === "string" && /^(?!(and|or|not)$)[^\s()]+$/.test(value);
}

const RULES: Record<keyof TestOptions, Rule> = {
  skip: flag,
  only: flag,
  fails: flag,
  timeout: { ...count, since: "2.8.0" },
  retry: { ...count, since: "2.9.0" },
  repeats: { ...count, since: "2.9.0" },
  permissions: {
    wanted: '"inherit", "none" or an object',
    accepts: (value) => value === "inherit" || value === "none" || isObject(value),
  },
  sanitizeOps: flag,
  sanitizeResources: flag,
  sanitizeExit: flag,
  use: {
    wanted: "a list of what fixture() returns, as in [database]",
    accepts: (value) => Array.isArray(value) && [...value].every(recipeOf),
  },
  tags: {
    wanted: 'a list of words other than "and", "or" and "not", with no space or parenthesis',
    accepts: (value) => Array.isArray(value) && [...value].every(isTag),
  },
  concurrent: {
    wanted: "true, false, or how many cases may run at a time",
    accepts: (value) => flag.accepts(value) || (count.accepts(value) && value !== 0),
  },
};

/** What Deno applies to a whole test, and so to whatever else runs meanwhile. */
const FOR_WHOLE_TEST = ["permissions", "sanitizeOps", "sanitizeResources", "sanitizeExit"] as const;

/** The name of each option. */
export const OPTION_NAMES: readonly string[] = Object.keys(RULES);

/** What is wrong with these options, and the mend. */
export function faultInOptions(options: unknown): string | undefined {
  if (!isObject(options) || Array.isArray(options)) {
    return `its options are ${format(options)}. Pass an object, or leave them out.`;
  }
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, key)) {
      return `${format(key)} is not an option. Use ${OPTION_NAMES.join(", ")}.`;
    }
    if (value === undefined) continue;
    const { wanted, accepts, since } = RULES[key as keyof TestOptions];
    if (!accepts(value)) return `its "${key}" option is ${format(value)}. Make it ${wanted}.`;
    if (since && deno && !denoIsAtLeast(since)) {
      return `Deno ${Deno.version.deno} would ignore its "${key}" option. ` +
        `Upgrade to Deno ${since} or later, or remove the option.`;
    }
  }
}

/** What is wrong with a hook's options, and the mend. */
export function faultInHookOptions(options: unknown): string | undefined {
  const other = isObject(options) && Object.keys(options).find((key) => key !== "timeout");
  if (!other) return faultInOptions(options);
  return `${format(other)} is not an option of a hook. Use timeout, and give others to the group.`;
}

/** Why something with these options cannot overlap the cases of a group that has those. */
export function faultInOverlap(own: TestOptions, shared: TestOptions): string | undefined {
  const key = FOR_WHOLE_TEST.find((key) =>
    JSON.stringify(own[key]) !== JSON.stringify(shared[key])
  );
  return key && `its "${key}" option cannot hold for it alone, since it overlaps other cases. ` +
      "Give the option to the concurrent group, or add { concurrent: false }.";
}

/** Merges `own` into `inherited`. A key stays absent unless set: Deno reads `undefined` as "off". */
export function inheritOptions(inherited: TestOptions, own: TestOptions): TestOptions {
  const set = Object.entries(own).filter(([, value]) => value !== undefined);
  const options: TestOptions = { ...inherited, ...Object.fromEntries(set) };
  if (own.use) options.use = [...new Set([...inherited.use ?? [], ...own.use])];
  if (own.tags) options.tags = [...new Set([...inherited.tags ?? [], ...own.tags])];
  if (inherited.skip) options.skip = true;
  if (options.skip) delete options.only;
  return options;
}
