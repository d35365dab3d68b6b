// Finds the project's Vitest, and has it load the config as its own command would.

// deno-lint-ignore-file no-explicit-any -- each version of Vitest has other types

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, sep } from "node:path";
import process from "node:process";
import { urlOfPath } from "../../runtime/paths.ts";
import type { Opening } from "../../runtime/suite.ts";
import { NoRunner } from "../toolchain.ts";

/** One of Vitest's or Vite's objects. */
export type Foreign = any;

/** The Vitest that a project has installed. */
export interface Installed {
  version: string;
  major: number;
  /** The package's folder. */
  home: string;
  /** The exports of `vitest/node`. */
  api: Foreign;
}

const [OLDEST, NEWEST] = [1, 5];
/** Vitest's logger exits on these, which would skip the global teardown. */
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Loads the Vitest that resolves from the working directory. */
export async function findVitest(): Promise<Installed> {
  const missing =
    `Cannot use --vitest: vitest is not installed in ${process.cwd()}. Run "npm install".`;
  let manifest: string;
  try {
    manifest = createRequire(join(process.cwd(), "package.json")).resolve("vitest/package.json");
  } catch {
    throw new NoRunner(missing);
  }
  const { version } = JSON.parse(readFileSync(manifest, "utf8"));
  const major = parseInt(version);
  if (!(major >= OLDEST && major <= NEWEST)) {
    throw new NoRunner(
      `Cannot use --vitest: the project has Vitest ${version}. Install a version from ${OLDEST} to ${NEWEST}.`,
    );
  }
  process.env.TEST = process.env.VITEST = "true";
  process.env.NODE_ENV ??= "test";
  const home = dirname(realpathSync(manifest));
  const entry = join(home, "dist", "node.js");
  if (!existsSync(entry)) throw new NoRunner(missing);
  return { version, major, home, api: await import(urlOfPath(entry)) };
}

function parseWords({ api, version }: Installed, words: string[]): Foreign {
  if (api.parseCLI) return api.parseCLI(["vitest", ...words]);
  // The first releases of Vitest 1 do not export their parser.
  const rest = words.filter((word) => !/^(run|watch|dev|--run|--watch|--coverage)$/.test(word));
  if (rest.length === 0) return { filter: [], options: {} };
  if (rest.length === 2 && /^(-c|--config)$/.test(rest[0]!)) {
    return { filter: [], options: { config: rest[1] } };
  }
  throw new NoRunner(
    `Cannot use --vitest with Vitest ${version}: it cannot parse "${rest.join(" ")}" for Rhum. ` +
      "Install version 1.6 or later.",
  );
}

/** Gives Vitest's main object, which runs nothing, and the words that choose files. */
export async function loadConfig(
  installed: Installed,
  { words, coverage: { isOn, directory } }: Opening,
  plugins: Foreign[] = [],
): Promise<{ vitest: Foreign; filters: string[] }> {
  const { filter, options: { exclude, "--": _, ...given } } = parseWords(installed, words);
  if (typeof given.browser === "object" && installed.major < 3) given.browser.enabled ??= true;
  if (given.typecheck?.only) given.typecheck.enabled ??= true;
  const options = {
    ...given,
    ...exclude && { cliExclude: [exclude].flat() },
    coverage: {
      ...words.includes("--coverage") && { enabled: true },
      ...typeof given.coverage === "boolean" ? { enabled: given.coverage } : given.coverage,
      ...isOn !== undefined && { enabled: isOn },
      ...directory && { reportsDirectory: directory },
    },
    run: true,
    watch: false,
    api: false,
    ui: false,
    open: false,
  };
  const known = SIGNALS.map((signal) => process.listeners(signal));
  const overrides = { server: { ws: false }, plugins };
  const vitest = await installed.api.createVitest("test", options, overrides);
  // Only a browser would use these: Vite 5's WebSocket for each project, and Vitest 1's page server.
  for (const project of installed.major < 3 ? vitest.projects : []) {
    await Promise.allSettled([serverOf(project).ws.close(), project.browser?.close()]);
  }
  SIGNALS.forEach((signal, i) => {
    for (const listener of process.listeners(signal)) {
      if (!known[i]!.includes(listener)) process.off(signal, listener);
    }
  });
  return { vitest, filters: [...filter] };
}

/** A path as Vite writes it. */
export function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}

/** A project's Vite server. */
export function serverOf(project: Foreign): Foreign {
  return project.vite ?? project.server;
}

/** The config that Vitest would send to a project's workers. */
export function workerConfigOf(project: Foreign): Foreign {
  return project.serializedConfig ?? project.getSerializableConfig();
}
