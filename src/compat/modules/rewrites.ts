// Decides what a project's module needs before Deno may run it. A pattern here only spares the
// parser a text that cannot have what it looks for.

import { hoister } from "../../fakes/modules/hoisting/prepare_file.ts";
import type { Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { loader } from "../../fakes/modules/loader.ts";
import { JSON, Map, Promise, Set } from "../../runtime/globals.ts";
import { bindNames, mayNeedNames } from "./bind_names.ts";
import { isRequirable, textOf } from "./interop.ts";
import { hasLiveMocks, liveMockOf, reexportsLiveMock } from "./live_mocks.ts";
import {
  type Edge,
  edgesOf,
  entries,
  fetching,
  fetchTexts,
  isHidden,
  isSource,
  isTestCode,
  mayReexport,
  mocksModules,
  reachOf,
} from "./project_graph.ts";
import { resolveImport } from "./require.ts";
import { MAY_MOCK, NAMES_RUNNER } from "./runner_use.ts";
import { support } from "./runners.ts";
import { mockSpiedImports, spiesOnImport } from "./spied_imports.ts";

const surveyed = new Set<string>();
/** The modules that may make a mock as they load, or import one that may. */
const mocking = new Set<string>();
const reloads = new Map<string, Promise<void>>();

const runsAtLoad = ({ kind }: Edge): boolean => kind !== "dynamic";
/** The rest can wait until Deno resolves them. */
const isNeededAhead = (edge: Edge, from: string): boolean =>
  runsAtLoad(edge) || isTestCode(from) || isHidden(from);

/** A package that is imported only for its effects may mock, as those for a test's set-up do. */
function isMockingPackage({ url, kind }: Edge): boolean {
  return kind === "effect" && !isSource(url) && MAY_MOCK.test(textOf(url)) &&
    NAMES_RUNNER.test(textOf(url));
}

/** Reads the modules beneath these that are new, and has those rewritten that need it. */
function survey(roots: string[], runner: Runner): void {
  const isNew = (url: string): boolean => !surveyed.has(url);
  const found = reachOf(roots.filter(isNew), (e, from) => isNew(e.url) && isNeededAhead(e, from));
  if (found.size === 0) return;
  found.forEach((url) => surveyed.add(url));
  mockSpiedImports(found);
  for (let count = -1; count !== (count = mocking.size);) {
    for (const url of found) {
      const leadsToMock = (edge: Edge): boolean =>
        runsAtLoad(edge) && (mocking.has(edge.url) || (isTestCode(url) && isMockingPackage(edge)));
      if (mocksModules(url) || edgesOf(url).some(leadsToMock)) mocking.add(url);
    }
  }
  for (const url of found) {
    const rewrite = rewriteOf(url, runner);
    if (rewrite) loader().rewrites.set(url, rewrite);
  }
}

/** Whether a module's imports must load one by one, so that each gets the mocks of those before it. */
function needsHoisting(url: string): boolean {
  if (mocksModules(url) || spiesOnImport(url)) return true;
  if (!mocking.has(url)) return false;
  // In a cycle it would wait for a module that waits for it.
  const imported = edgesOf(url).filter(runsAtLoad).map((edge) => edge.url);
  return entries.has(url) || !reachOf(imported, runsAtLoad).has(url);
}

function rewriteOf(url: string, runner: Runner): ((source: string) => string) | undefined {
  const text = textOf(url);
  if (isRequirable(url)) {
    if (!url.endsWith(".js")) return;
    // Deno takes it for an ES module, unless its package has `"type": "commonjs"`.
    return () =>
      `const whole = ${support}.requireActual(${JSON.stringify(url)});` +
      'export { whole as default, whole as "module.exports" };';
  }
  // A module that only passes a helper on must not freeze that helper's variables.
  const isVariable = (specifier: string): boolean =>
    !mocksModules(url) && [...reachOf([resolveImport(specifier, url)], mayReexport)]
      .some((each) => /\bexport\s+(let|var)\b/.test(textOf(each)));
  const hoist = needsHoisting(url) ? hoister(url, text, { runner, isVariable }) : undefined;
  return mayNeedNames(text, runner) ? (source) => bindNames(source, url, runner, hoist) : hoist;
}

/** Has a project's module rewritten when it loads, if it needs that under the mocks now in force. */
export function examine(url: string, runner: Runner): void {
  if (fetching.has(url)) return;
  survey([url], runner);
  if (loader().rewrites.has(url) || !isSource(url) || !hasLiveMocks() || isRequirable(url)) return;
  const isLive = (edge: Edge): boolean =>
    edge.kind === "static" && (!!liveMockOf(edge) || reexportsLiveMock(edge.url));
  if (edgesOf(url).some(isLive)) {
    loader().rewrites.set(url, (source) => bindNames(source, url, runner));
  }
}

/** Examines the modules beneath these, with the steps that a hook could not wait for. */
export async function examineAhead(roots: string[], runner: Runner): Promise<void> {
  if (roots.every((url) => surveyed.has(url) || !isSource(url)) && !hasLiveMocks()) return;
  await fetchTexts(roots);
  survey(roots, runner);
  await Promise.all(
    [...reachOf(roots, isNeededAhead)].filter(isHidden).map((url) => {
      examine(url, runner);
      if (loader().rewrites.has(url) && !reloads.has(url)) reloads.set(url, loader().reload(url));
      return reloads.get(url);
    }),
  );
}
