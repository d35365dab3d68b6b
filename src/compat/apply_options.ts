// Acts on the options that a toolchain has passed, where no member of the API reads them itself.

import { clearAllMocks, resetAllMocks } from "../doubles/functions/fn.ts";
import { runnerError } from "../runner/errors.ts";
import { setupHooks } from "../runner/setup_hooks.ts";
import { Object, Promise } from "../runtime/globals.ts";
import type { Runner } from "../runtime/protocol.ts";
import { endOfFileWork } from "../scope/scope.ts";
import { snapshotsToWrite } from "../snapshots/update_rule.ts";
import { plural } from "../values/format.ts";
import { collection } from "./api/collection.ts";
import { fileConfig } from "./api/runner.ts";
import { testName } from "./api/test_path.ts";
import { setErrorListenersAside } from "./jest/error_listeners.ts";
import { restoreMocks } from "./mocks/functions.ts";
import { envStubs, globalStubs } from "./mocks/stubs.ts";
import { useJestTimers } from "./mocks/timers.ts";
import { isBefore, runnerOptions, runnerVersion } from "./options.ts";
import { snapshotFile } from "./snapshots/snapshot_file.ts";
import { followCallbacks } from "./vitest/config_callbacks.ts";

function resetAsVitest(): void {
  const { clearMocks = runnerVersion() >= 5, mockReset, unstubEnvs, unstubGlobals } = fileConfig;
  if (fileConfig.restoreMocks) restoreMocks();
  // Before Vitest 4, a restore is a reset of its own kind.
  if (mockReset && !(fileConfig.restoreMocks && isBefore("vitest", 4))) resetAllMocks();
  if (clearMocks) clearAllMocks();
  if (unstubEnvs) envStubs.end();
  if (unstubGlobals) globalStubs.end();
}

/** The timers that Jest's config turns on for every file, if it does. */
function globalTimers(): "legacy" | "modern" | undefined {
  const { timers = "real", fakeTimers } = runnerOptions();
  if (timers === "fake") return isBefore("jest", 27) ? "legacy" : "modern";
  if (timers !== "real") return timers;
  if (fakeTimers?.enableGlobally) return fakeTimers.legacyFakeTimers ? "legacy" : "modern";
}

/** Turns those on. Jest does so after `setupFiles`, and before `setupFilesAfterEnv`. */
export function startGlobalTimers(): void {
  const kind = globalTimers();
  if (kind) useJestTimers({ legacyFakeTimers: kind === "legacy" });
}

function resetAsJest(): void {
  if (fileConfig.clearMocks) clearAllMocks();
  if (fileConfig.resetMocks) resetAllMocks();
  // They are mocks, which the reset has emptied.
  if (fileConfig.resetMocks && globalTimers() === "legacy") startGlobalTimers();
  if (fileConfig.restoreMocks) restoreMocks();
}

/** Applies the options that hold for the whole isolate. */
export function applyOptions(runner: Runner): void {
  Object.assign(fileConfig, runnerOptions());
  const fn = runner === "vitest" ? resetAsVitest : resetAsJest;
  setupHooks.beforeEach.push({ fn, place: "the config" });
  if (runner === "vitest") followCallbacks();
  else setErrorListenersAside();
}

/** Has an obsolete snapshot of the file that starts to load fail the run, if it does on that runner. */
export function refuseObsolete(runner: Runner): void {
  const isError = runner === "jest" ||
    (runnerOptions().updateSnapshot === "none" && runnerVersion() >= 4);
  const [snapshots, file, name] = [snapshotFile(runner), collection, testName()];
  if (!isError || snapshotsToWrite() || snapshots.stored.size === 0) return;
  const check = (): void => {
    // A file that did not load has failed already.
    const keys = file.cases.length > 0 ? snapshots.unusedBy(file.cases) : [];
    if (keys.length === 0) return;
    throw runnerError(
      `${name} has ${plural(keys.length, "obsolete snapshot")}. Run with -u to remove:` +
        keys.map((key) => `\n  ${key}`).join(""),
    );
  };
  endOfFileWork.add({ then: (...handlers) => Promise.resolve().then(check).then(...handlers) });
}
