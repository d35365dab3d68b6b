import { loader } from "../../fakes/modules/loader.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { denoIsAtLeast } from "../../runtime/deno_core.ts";
import { Deno, Error, globalThis, Reflect, Symbol } from "../../runtime/globals.ts";
import {
  commandSettings,
  COMPAT_MODULES_KEY,
  type ProjectSettings,
} from "../../runtime/protocol.ts";
import { redirectImport, track } from "./imports.ts";
import { reexportsLiveMock, refreshing } from "./live_mocks.ts";
import { jestModuleMembers, viModuleMembers } from "./members.ts";
import { entries } from "./project_graph.ts";
import { mockPackagesWithFiles } from "./registry.ts";
import { patchRequire, prepareToRequire, requireActual } from "./require.ts";
import { examine, examineAhead } from "./rewrites.ts";
import { entryFor, RUNNERS } from "./runners.ts";

/** Makes modules load as the other runner's suites expect. Call the result after the set-up modules. */
export async function prepareModules(
  { compat, root, setup }: ProjectSettings,
): Promise<() => Promise<void>> {
  if (!denoIsAtLeast("2.9.0")) {
    throw new Error('Cannot use the setting "compat": it needs Deno 2.9.0 or later. Upgrade.');
  }
  const runner = RUNNERS[compat as keyof typeof RUNNERS];
  Reflect.set(globalThis, Symbol.for(COMPAT_MODULES_KEY), {
    members: compat === "jest" ? jestModuleMembers : viModuleMembers,
    requireActual,
  });
  patchRequire(runner, (url) => examine(url, runner));
  moduleMocks(false).aroundImport = (url, load) =>
    track(examineAhead([url], runner)).then(load)
      .then((namespace) => reexportsLiveMock(url) ? refreshing(namespace) : namespace);
  loader().use((request) => redirectImport(request, runner));
  await prepareToRequire(entryFor(compat === "jest" ? "@jest/globals" : "vitest")!);
  if (compat === "jest") mockPackagesWithFiles(root);

  if (commandSettings().isCovered) Deno.test.afterAll(() => loader().restored);
  for (const url of [...setup, Deno.mainModule]) entries.add(url);
  await examineAhead([...entries], runner);
  return () => examineAhead([Deno.mainModule], runner);
}
