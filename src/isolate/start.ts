// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

import { addEventListener, Deno, Error, globalThis, Reflect, Symbol } from "../runtime/globals.ts";
import type { IsolateSetup } from "../runtime/messages.ts";
import {
  INLINE_SNAPSHOTS_KEY,
  REGISTRY_KEY,
  SETTINGS_KEY,
  type SnapshotChange,
} from "../runtime/protocol.ts";
import { makeMessenger } from "./messenger.ts";
import { watchRegistrations } from "./registrations.ts";
import { TestList } from "./test_list.ts";

function share(key: string, value: unknown): void {
  Reflect.set(globalThis, Symbol.for(key), value);
}

/** The text of a `.snap` file in Vitest's or Jest's format, which Deno's own `-u` may replace. */
function foreignOriginals(url: string): SnapshotChange[] {
  try {
    const { ops } = Reflect.get(Deno, Reflect.get(Deno, "internal")).core;
    const original = ops.op_test_snapshot_read({}).content ?? "";
    return /^\s*exports\[/m.test(original) ? [{ url, original }] : [];
  } catch {
    // What Deno cannot read, it does not replace.
    return [];
  }
}

/** Runs in each isolate before anything else: shares the command's settings, and reports to it. */
export async function start(setup: IsolateSetup): Promise<void> {
  const isolate = Deno.mainModule;
  const tell = makeMessenger(setup.token);
  share(SETTINGS_KEY, setup.settings);
  const snapshots = setup.writesSnapshots ? foreignOriginals(isolate) : [];
  if (setup.writesSnapshots) share(INLINE_SNAPSHOTS_KEY, snapshots);
  addEventListener("unload", () => tell({ kind: "end", isolate, snapshots }));

  // An older Deno has no hooks, and its types lack them.
  const beforeAll = Reflect.get(Deno.test, "beforeAll" as string);
  const list = new TestList(setup.selection);
  const registry = beforeAll && watchRegistrations(list, setup, tell);
  if (!registry) {
    if (!setup.selection && !setup.isListing) return;
    throw new Error("Cannot choose or list tests in this version of Deno. Run `deno upgrade`.");
  }
  share(REGISTRY_KEY, registry);
  const file = setup.listedFiles?.[isolate] ?? isolate;
  const source = setup.sources?.[file];
  const calls = source === undefined
    ? undefined
    : (await import("./call_ranges.ts")).callRangesOf(source, file);
  // Deno has just emptied the isolate's output, so the lines of a long list stay whole.
  beforeAll(() => tell({ ...list.toMessage(isolate), calls: calls && [file, calls] }));
  if (setup.tellsOutput) (await import("./own_output.ts")).tellOutput(registry, setup, tell);
}
