import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { FLAT_SEPARATOR, TREE_SEPARATOR } from "../../runner/names.ts";
import type { IsolateSetup } from "../../runtime/messages.ts";
import { ownModule } from "../../runtime/own_source.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { CommandSettings } from "../../runtime/protocol.ts";
import { findFlag, type Flag, hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { filterOf } from "../arguments/name_filter.ts";
import { runnerVersionsOf } from "../project/runner_versions.ts";

/** Beyond this many characters, the set-up goes by a file, since a command line is short. */
const LONGEST_INLINE = 2000;

/** What the runner in each isolate is told, by a Deno that has these flags. */
export function settingsOf(args: TestArguments, flags: readonly Flag[]): CommandSettings {
  const { layout, projects } = args;
  const suite = args.opened?.suite;
  const retry = findFlag(flags, "--retry");
  return {
    filter: filterOf(args),
    projects,
    runnerVersions: suite
      ? Object.fromEntries(
        suite.projects.map(({ settings }) => [settings.root, parseInt(suite.version)]),
      )
      : projects && runnerVersionsOf(projects),
    isParallel: hasFlag(flags, "--parallel") && process.env.DENO_JOBS !== "1" || undefined,
    isCovered: hasFlag(flags, "--coverage") || !!process.env.DENO_COVERAGE_DIR || undefined,
    isDebugged: hasFlag(flags, "--inspect", "--inspect-wait", "--inspect-brk") || undefined,
    pausesAtStart: hasFlag(args.flags, "--inspect-brk") && !args.listing || undefined,
    retry: retry && Number(retry.value),
    separator: layout && (layout === "tree" ? TREE_SEPARATOR : FLAT_SEPARATOR),
    schedule: {
      filter: findFlag(flags, "--filter")?.value,
      isShuffled: hasFlag(flags, "--shuffle"),
      failsFast: hasFlag(flags, "--fail-fast"),
      repeats: Number(findFlag(flags, "--repeats")?.value ?? 0),
      inTurn: args.browser
        ? "a page cannot tell their code apart"
        : hasFlag(flags, "--update-snapshots")
        ? "-u stores snapshots in the order in which it meets them"
        : undefined,
    },
  };
}

/** The flag that starts each isolate. What a preload imports needs no permission. */
export function preloadFlag(setup: IsolateSetup, folder: string | undefined): string {
  const text = JSON.stringify;
  let argument = `const setup = JSON.parse(${text(text(setup))});`;
  if (folder && argument.length > LONGEST_INLINE) {
    const path = join(folder, "isolate_setup.json");
    writeFileSync(path, text(setup));
    argument = `import setup from ${text(urlOfPath(path))} with { type: "json" };`;
  }
  const code = `import { start } from ${
    text(ownModule("isolate/start"))
  }; ${argument} await start(setup);`;
  return `--preload=data:text/javascript,${encodeURIComponent(code)}`;
}
