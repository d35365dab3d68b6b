import { addEventListener, Object } from "../runtime/globals.ts";
import { FILE_EVENT } from "../runtime/protocol.ts";
import { Group, type Hook, type HookKind } from "./tree.ts";

/** The hooks of the set-up modules and of the settings. They apply to every case of every file. */
export const setupHooks: Record<HookKind, Hook[]> = {
  beforeAll: [],
  beforeEach: [],
  afterEach: [],
  afterAll: [],
};

let group: Group | undefined;

/** The nameless group that holds them around the file that is loading, if there are any. */
export function setupGroup(): Group | undefined {
  if (group || Object.values(setupHooks).every((hooks) => hooks.length === 0)) return group;
  group = new Group("suite", undefined, {}, undefined, false);
  Object.assign(group.hooks, setupHooks);
  // In a shared isolate each file gets its own, so that beforeAll and afterAll run for each.
  addEventListener(FILE_EVENT, () => group = undefined, { once: true });
  return group;
}
