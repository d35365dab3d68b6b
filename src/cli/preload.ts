import {
  type CommandSettings,
  FILE_END,
  INLINE_SNAPSHOTS_KEY,
  SETTINGS_KEY,
} from "../runtime/protocol.ts";
import { runnerVersionsOf } from "./foreign_snapshots/runner_versions.ts";

interface Setup {
  globals: Record<string, unknown>;
  fileEnd?: { prefix: string; snapshotsKey: string };
}

/** Runs in each isolate before its file. It is stringified, so it can use nothing outside itself. */
function prepareIsolate({ globals, fileEnd }: Setup): void {
  for (const key in globals) Reflect.set(globalThis, Symbol.for(key), globals[key]);
  if (!fileEnd) return;
  const [{ log }, { stringify }] = [console, JSON];
  const snapshots = (globals[fileEnd.snapshotsKey] ?? []) as unknown[];
  if (fileEnd.snapshotsKey in globals) {
    try {
      const { ops } = Reflect.get(Deno, Reflect.get(Deno, "internal")).core;
      const original = ops.op_test_snapshot_read({}).content ?? "";
      if (/^\s*exports\[/m.test(original)) snapshots.push({ url: Deno.mainModule, original });
    } catch {
      // What Deno cannot read, it does not replace.
    }
  }
  addEventListener("unload", () => {
    log("%s", fileEnd.prefix + stringify({ url: Deno.mainModule, snapshots }));
  });
}

/** The flag that sets each isolate up. As a data URL, it needs no file or permission. */
export function preloadFlag(
  settings: CommandSettings,
  { announcesEnd, writesSnapshots }: { announcesEnd: boolean; writesSnapshots: boolean },
): string {
  const runnerVersions = settings.projects && runnerVersionsOf(settings.projects);
  const setup: Setup = { globals: { [SETTINGS_KEY]: { ...settings, runnerVersions } } };
  if (writesSnapshots) setup.globals[INLINE_SNAPSHOTS_KEY] = [];
  if (announcesEnd || writesSnapshots) {
    setup.fileEnd = { prefix: FILE_END, snapshotsKey: INLINE_SNAPSHOTS_KEY };
  }
  const code = `(${prepareIsolate})(${JSON.stringify(setup)})`;
  return `--preload=data:text/javascript,${encodeURIComponent(code)}`;
}
