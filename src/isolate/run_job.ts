// What an isolate runs under `--vitest` or `--jest`, in place of a test file.

import { follow } from "../compat/api/follow.ts";
import { applyOptions, refuseObsolete } from "../compat/apply_options.ts";
import { hideBrowserGlobals, makeTtyFlagsPlain } from "../compat/deno_globals.ts";
import { keepEnvToIsolate, refuseChdir } from "../compat/own_env.ts";
import { openLink } from "../compat/module_runner/link.ts";
import { setWorkerId } from "../compat/module_runner/worker_id.ts";
import { prepareExpect } from "../compat/prepare_expect.ts";
import { checkSettings } from "../compat/settings.ts";
import { routeFetchToInterceptors } from "../doubles/http/interceptors.ts";
import { builtin } from "../fakes/runtime.ts";
import { Deno, globalThis, Object, Promise, Reflect } from "../runtime/globals.ts";
import { commandSettings, type Runner } from "../runtime/protocol.ts";
import type { Job } from "../runtime/suite.ts";
import { loadFiles } from "./shared/file_loader.ts";
import { SuiteDeclarations } from "./suite_declarations.ts";

function importRunner(name: Runner) {
  return name === "jest"
    ? Promise.all([
      import("../compat/jest/runner.ts"),
      import("../compat/jest/globals.ts"),
      import("../compat/module_runner/jest/load_file.ts"),
    ])
    : Promise.all([
      import("../compat/vitest/runner.ts"),
      import("../compat/vitest/globals.ts"),
      import("../compat/module_runner/vitest/load_file.ts"),
    ]);
}

async function loadJob(job: Job): Promise<void> {
  const { cwd, files, project, provided, settings: own } = job;
  const linked = openLink();
  if (Deno.cwd() !== cwd) Deno.chdir(cwd);
  const settings = commandSettings();
  const name = own.compat as Runner;
  settings.project = { ...own, globalSetup: [name] };
  settings.provided = Object.entries(provided).map(([key, json]) => ({
    module: name,
    name: key,
    json,
  }));
  checkSettings(own);
  routeFetchToInterceptors();
  keepEnvToIsolate();
  if (settings.isParallel) refuseChdir();
  if (own.isEdge) Reflect.set(globalThis, "EdgeRuntime", "edge-runtime");
  else hideBrowserGlobals();
  makeTtyFlagsPlain();
  if (own.dom) await (await import("../compat/prepare_dom.ts")).prepareDom(own);

  const [{ runner }, { globals }, { loadFile }] = await importRunner(name);
  follow(runner, true);
  if (own.globals) Object.assign(globalThis, globals);
  let reportSnapshots: ((project: number) => void) | undefined;
  prepareExpect(name, (report) => reportSnapshots = report);
  applyOptions(name);
  await linked;
  setWorkerId(name);
  if (job.coverage) (await import("../compat/module_runner/coverage.ts")).collectCoverage(job);
  if (own.dom) (await import("../dom/hide_deno.ts")).hideDeno();

  const state = files.length > 1
    ? new (await import("./global_state.ts")).GlobalState()
    : undefined;
  const load = (url: string): Promise<void> => {
    reportSnapshots?.(project);
    refuseObsolete(name);
    return loadFile(builtin("url").fileURLToPath(url), project);
  };
  await loadFiles(
    files.map((file) => [file, () => load(file.url)]),
    new SuiteDeclarations(state),
  );
}

/** Applies the settings, and loads each file. */
export function runJob(job: Job): Promise<void> {
  const loaded = loadJob(job);
  // With a second handler, V8 ends each stack here, and not in the generated module that awaits this.
  loaded.catch(() => {});
  return loaded;
}
