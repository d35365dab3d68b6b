import { Error, globalThis, Object, Reflect } from "../../../runtime/globals.ts";
import { commandSettings } from "../../../runtime/protocol.ts";
import { startGlobalTimers } from "../../apply_options.ts";
import { globals } from "../../jest/globals.ts";
import { afterAll, beforeEach, expect } from "../../jest/mod.ts";
import { runnerVersion } from "../../options.ts";
import type { LoadFile } from "../load_file.ts";
import { evaluator } from "./common_js.ts";
import { openEnvironment } from "./environment.ts";
import { importFile } from "./es_modules.ts";
import { resetModules } from "./jest_object.ts";
import { Registry } from "./registry.ts";
import { Sources } from "./sources.ts";

/** Gives the exports of a CommonJS file, or the promise of an ES module's end. */
function runFile(registry: Registry, path: string): unknown {
  return registry.isEsm({ path })
    ? importFile(registry, path).then(() => {})
    : registry.requireActual({ from: path, name: path, path });
}

async function runSetupFiles(
  registry: Registry,
  paths: string[],
  callsExport: boolean,
): Promise<void> {
  for (const path of paths) {
    const exported = await runFile(registry, path);
    if (callsExport && typeof exported === "function") await exported();
  }
}

/** Runs the set-up files and the test file, with a new registry. */
export const loadFile: LoadFile = async (path, project) => {
  const sources = new Sources(project, path);
  const { plan } = sources;
  const registry = new Registry(sources, evaluator);
  registry.enter();
  // As in Jest. Each `require` takes several frames.
  Reflect.set(Error, "stackTraceLimit", 100);
  // `jest` is a variable of each module, and the rest come only after `setupFiles`.
  for (const name of Object.keys(globals)) Reflect.deleteProperty(globalThis, name);
  for (const [name, value] of Object.entries(plan.globals)) Reflect.set(globalThis, name, value);
  const environment = await openEnvironment(sources);
  sources.conditions = environment.exportConditions?.() ?? [];
  await runSetupFiles(registry, plan.setupFiles, runnerVersion() >= 28);
  await environment.setup?.();

  const { jest: _, ...shared } = globals as Record<string, unknown>;
  if (commandSettings().project!.globals) Object.assign(globalThis, shared);
  for (const serializer of plan.snapshotSerializers.toReversed()) {
    expect.addSnapshotSerializer(await runFile(registry, serializer) as never);
  }
  startGlobalTimers();
  if (plan.resetModules) beforeEach(() => resetModules(registry));
  await runSetupFiles(registry, plan.setupFilesAfterEnv, runnerVersion() >= 30);
  const loading = runFile(registry, path);
  if (registry.isEsm({ path })) await loading;
  if (plan.environment.path !== plan.environment.base) afterAll(() => environment.teardown?.());
};
