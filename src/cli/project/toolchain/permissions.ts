// What a suite needs of Deno's permissions, and what its toolchain must keep from it.

import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { ownModule } from "../../../runtime/own_source.ts";
import type { Runner } from "../../../runtime/protocol.ts";
import type { Opening } from "../../../runtime/suite.ts";
import { type Flag, flagOf, hasFlag } from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { holds, shellWord } from "../../system/files.ts";
import { shownPath } from "../../system/paths.ts";
import { listItem, splitList } from "../globs.ts";

const LOOPBACK = "127.0.0.1";

/** The items of these flags, or "all" if one has no list. */
function listOf(flags: readonly Flag[], ...names: string[]): string[] | "all" {
  const given = flags.filter(({ name }) => names.includes(name));
  return given.some(({ value }) => value === undefined)
    ? "all"
    : given.flatMap(({ value }) => splitList(value!));
}

function pathsOf(list: string[] | "all"): string[] | "all" {
  return list === "all" ? list : list.map((path) => resolve(path));
}

/** Throws, with the flags that would do, unless the tests may load the modules of the project in `root`. */
export function limitsOf(
  runner: Runner,
  flags: readonly Flag[],
  root: string,
): Pick<Opening, "reads" | "hidden"> {
  const allowed = pathsOf(listOf(flags, "--allow-read", "--allow-all"));
  const denied = pathsOf(listOf(flags, "--deny-read", "--ignore-read"));
  const withheld = listOf(flags, "--deny-env", "--ignore-env");
  const hosts = listOf(flags, "--deny-net");
  const mayRead = allowed === "all" || allowed.some((folder) => holds(folder, root));
  const missing = [
    ...mayRead ? [] : [`--allow-read=${shellWord(shownPath(root))}`],
    ...listOf(flags, "--allow-env", "--allow-all") === "all" ? [] : ["--allow-env"],
  ];
  const refuse = (reason: string): never => {
    throw new UsageError(`Cannot use --${runner}: ${reason}`);
  };
  if (missing.length > 0) {
    refuse(
      "a suite reads its own files and the environment as it loads. " +
        `Add ${missing.join(" ")}, or -A for all that ${runner} allows.`,
    );
  }
  if (denied === "all" || withheld === "all") {
    return refuse(
      "a suite reads its own files and the environment. Deny single paths and variables instead.",
    );
  }
  if (hosts === "all" || hosts.includes(LOOPBACK)) {
    refuse(
      `tests get their modules from a port on ${LOOPBACK}. Deny single hosts, or leave out --allow-net and -A.`,
    );
  }
  const isWithheld = (name: string): boolean =>
    withheld.some((each) =>
      each.endsWith("*") ? name.startsWith(each.slice(0, -1)) : name === each
    );
  return { reads: { allowed, denied }, hidden: Object.keys(process.env).filter(isWithheld) };
}

/** Throws unless an isolate may ask V8's inspector, which no item of `--allow-sys` names. */
export function checkProfiling(runner: Runner, flags: readonly Flag[]): void {
  const isAllowed = listOf(flags, "--allow-sys", "--allow-all") === "all";
  if (isAllowed && listOf(flags, "--deny-sys") !== "all") return;
  throw new UsageError(
    `Cannot use --${runner}: V8's coverage comes from its inspector. ` +
      `Add --allow-sys, or -A for all that ${runner} allows.`,
  );
}

/** The flags, with what an isolate needs to reach the toolchain, and to read what is in `folder`. */
export function withLink(flags: readonly Flag[], link: string, folder: string): Flag[] {
  if (hasFlag(flags, "--allow-all")) return [...flags];
  const needs = {
    "--allow-net": [`${LOOPBACK}:${parseInt(link)}`],
    "--allow-read": [fileURLToPath(ownModule("compat/module_runner/link_worker")), folder],
  };
  return [
    ...flags.filter(({ name }) => !(name in needs)),
    ...Object.entries(needs).map(([name, items]) => {
      const given = listOf(flags, name);
      return flagOf(name, given === "all" ? undefined : [...given, ...items].map(listItem).join());
    }),
  ];
}
