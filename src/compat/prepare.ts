// Applies the project's settings in an isolate. The command runs this before each test file.

import { denoIsAtLeast } from "../runtime/deno_core.ts";
import { environmentOf } from "./environment.ts";
import { Deno, Error, globalThis, Object, Reflect, URL } from "../runtime/globals.ts";
import { OWN_SOURCE } from "../runtime/own_source.ts";
import { cutDrainShort } from "../runtime/preload_drain.ts";
import { commandSettings, type ProjectSettings } from "../runtime/protocol.ts";

/** How to import each set-up module of any project, by its specifier. */
type Setups = Map<string, () => Promise<unknown>>;

/** Applies the settings. If that fails, so does the file, and it is not run. */
export async function prepare(setups: Setups): Promise<void> {
  const start = await applySettings(setups).catch(async (error) => {
    await skipTestFile();
    throw await withMend(error);
  });
  const { compat, setup = [] } = commandSettings().project ?? {};
  if (!compat && setup.length === 0) return;
  await start?.();
  // Deno's own import will find the file evaluated, and report its error, if it had one.
  await import(Deno.mainModule).catch(() => {});
  cutDrainShort();
}

/** Deno would go on to run the file, without its DOM, hooks or mocks. */
async function skipTestFile(): Promise<void> {
  if (!denoIsAtLeast("2.9.0")) return;
  // Its having no test would be reported in place of the cause.
  (await import("../bdd/suite_tree.ts")).dialect.arrange = () => [];
  const { loader } = await import("../fakes/modules/loader.ts");
  loader().use(() => undefined);
  await loader().reload(Deno.mainModule);
  loader().rewrites.set(Deno.mainModule, () => "export {};");
  const { builtin } = await import("../fakes/runtime.ts");
  // A CommonJS file does not pass through the hooks.
  Object.assign(builtin("module").prototype, { _compile(): void {} });
}

/** Deno's own advice, to run `deno install` in the project, would not bring Rhum's packages. */
async function withMend(error: unknown): Promise<unknown> {
  if (!/^Could not find .*["':]deno-std["@]/.test((error as Error)?.message)) return error;
  const { builtin } = await import("../fakes/runtime.ts");
  const home = builtin("url").fileURLToPath(new URL("..", OWN_SOURCE));
  return new Error(
    `Cannot load Rhum: deno-std is not installed. Run npm install --ignore-scripts in ${home}`,
  );
}

/** Gives what starts the file, if that is not left to Deno. */
async function applySettings(setups: Setups): Promise<(() => Promise<void>) | undefined> {
  const settings = commandSettings();
  const isShared = Deno.mainModule in (settings.sharedEntries ?? {});
  const url = settings.sharedEntries?.[Deno.mainModule] ?? Deno.mainModule;
  const text = await textOf(url);
  const project = settings.project = environmentOf(url, text, settings.projects!);
  const envFiles = project?.envFiles;
  // A test can see the settings, and may lack the permission for these.
  for (const each of [project ?? {}, ...settings.projects!]) {
    Reflect.deleteProperty(each, "envFiles");
  }
  if (!project) return;
  // This may also run in a project with no settings, which may not map Rhum's imports.
  const { checkSettings, resetMocksAsSet } = await import("./settings.ts");
  checkSettings(project);
  (await import("../doubles/http/interceptors.ts")).routeFetchToInterceptors();

  if (project.compat) {
    const { keepEnvToIsolate, refuseChdir } = await import("./own_env.ts");
    keepEnvToIsolate(envFiles);
    if (settings.isParallel) refuseChdir();
  }
  if (project.isEdge) Reflect.set(globalThis, "EdgeRuntime", "edge-runtime");
  // The DOM comes first, since module hooks would slow its hundreds of modules down.
  if (project.dom) await (await import("./prepare_dom.ts")).prepareDom(project);
  if (project.dom || project.compat) (await import("./assets/install.ts")).installAssets(project);
  const start = project.compat && await followRunner(project.compat, isShared);
  if (project.globals) Object.assign(globalThis, await globalsOf(project));
  if (project.compat) (await import("./prepare_expect.ts")).prepareExpect(project.compat);
  const afterSetup = project.compat &&
    await (await import("./modules/prepare_modules.ts")).prepareModules(project);
  await import("../fakes/modules/preload.ts");
  // By now the libraries that Rhum uses have found it.
  if (project.compat && project.dom) (await import("../dom/hide_deno.ts")).hideDeno();

  resetMocksAsSet(project);
  if (project.setup.length > 0) {
    const { runSetups } = await import("./setup_modules.ts");
    await runSetups(project, setups, textOf);
    if (afterSetup) await afterSetup();
  }
  return start || undefined;
}

/** A module's text. One in Deno's graph needs no permission, but an older Deno must read it. */
function textOf(url: string): Promise<string> {
  return import(url, { with: { type: "text" } })
    .then((file) => file.default, () => Deno.readTextFile(new URL(url))).catch(() => "");
}

async function globalsOf({ compat }: ProjectSettings): Promise<object> {
  if (compat === "vitest") return (await import("./vitest/globals.ts")).globals;
  if (compat === "jest") return (await import("./jest/globals.ts")).globals;
  return (await import("./own_globals.ts")).ownGlobals;
}

async function followRunner(name: string, isShared: boolean): Promise<() => Promise<void>> {
  const { runner } =
    await (name === "jest" ? import("./jest/runner.ts") : import("./vitest/runner.ts"));
  return (await import("./api/follow.ts")).follow(runner, isShared);
}
