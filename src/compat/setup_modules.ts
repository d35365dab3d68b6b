import { takeSetupHooks } from "../bdd/suite_tree.ts";
import type { ModuleMocks } from "../fakes/modules/module_mocks.ts";
import { MODULE_MOCKS_KEY, type ProjectSettings, sharedGlobal } from "../runtime/protocol.ts";

/** Imports the set-up modules in order, and keeps their hooks for every file of the isolate. */
export async function runSetups(
  { setup }: ProjectSettings,
  imports: Map<string, () => Promise<unknown>>,
  textOf: (url: string) => Promise<string>,
): Promise<void> {
  for (const url of setup.filter((specifier) => specifier.startsWith("file:"))) {
    const text = await textOf(url);
    if (!/\b(mockModule|resetModules)\b/.test(text)) continue;
    await (await import("../fakes/modules/hoisting/prepare_file.ts")).prepareFile(url, text);
  }
  for (const specifier of setup) await imports.get(specifier)!();
  // The test file may be one that is not rewritten, whose imports cannot wait for a factory.
  await sharedGlobal<ModuleMocks>(MODULE_MOCKS_KEY)?.settle();
  takeSetupHooks();
}
