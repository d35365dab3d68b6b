import { type CommandSettings, SETTINGS_KEY } from "../runner/command_settings.ts";
import { INLINE_SNAPSHOTS, type InlineSnapshot } from "../values/inline_snapshot.ts";

/** Starts the line that an isolate prints for the command as it ends. A `FileEnd` follows as JSON. */
export const FILE_END = "rhum:file-end:";

/** What an isolate tells the command. */
export interface FileEnd {
  url: string;
  snapshots: InlineSnapshot[];
}

interface Orders {
  globals: Record<string, unknown>;
  fileEnd?: { prefix: string; snapshotsKey: string };
}

/** Runs in each isolate before its file. It is sent as text, so it can use nothing outside itself. */
function prepareIsolate({ globals, fileEnd }: Orders): void {
  for (const key in globals) Reflect.set(globalThis, Symbol.for(key), globals[key]);
  if (!fileEnd) return;
  const [{ log }, { stringify }] = [console, JSON];
  const snapshots = globals[fileEnd.snapshotsKey] ?? [];
  addEventListener("unload", () => {
    log("%s", fileEnd.prefix + stringify({ url: Deno.mainModule, snapshots }));
  });
}

/** The flag that sets each isolate up. As a data URL, it needs no file or permission. */
export function preloadFlag(
  settings: CommandSettings,
  { announcesEnd, writesSnapshots }: { announcesEnd: boolean; writesSnapshots: boolean },
): string {
  const orders: Orders = { globals: { [SETTINGS_KEY]: settings } };
  if (writesSnapshots) orders.globals[INLINE_SNAPSHOTS] = [];
  if (announcesEnd || writesSnapshots) {
    orders.fileEnd = { prefix: FILE_END, snapshotsKey: INLINE_SNAPSHOTS };
  }
  const code = `(${prepareIsolate})(${JSON.stringify(orders)})`;
  return `--preload=data:text/javascript,${encodeURIComponent(code)}`;
}
