// Reaches the entries of Deno's snapshot file through `t.assertSnapshot`, which numbers them itself.

import { Map, String } from "../runtime/globals.ts";

/** A test's context, as far as snapshots need it. */
export interface SnapshotContext {
  name: string;
  assertSnapshot(value: unknown, options: { name: unknown; serializer(): string }): Promise<void>;
}

/** Deno counts by the identity of the name, so a new String object starts again. */
const cursors = new Map<string, { name: unknown; count: number }>();

/** Marks an entry as used, so that `-u` neither changes nor removes it. */
export function passOver(context: SnapshotContext, name: unknown): Promise<void> {
  const serializer = (): never => {
    throw undefined;
  };
  return context.assertSnapshot(0, { name, serializer }).catch(() => {});
}

/** A name whose next entry is number `count` of `key`. It must be used at once. */
export function nameOfEntry(context: SnapshotContext, key: string, count: number): unknown {
  let cursor = cursors.get(key);
  if (!cursor || cursor.count >= count) {
    cursors.set(key, cursor = { name: new String(key), count: 0 });
  }
  while (++cursor.count < count) passOver(context, cursor.name);
  return cursor.name;
}

/** Has Deno compare text with a name's next entry, or under `-u` store it. Returns its error. */
export function askDeno(
  context: SnapshotContext,
  name: unknown,
  text: string,
): Promise<string | undefined> {
  return context.assertSnapshot(0, { name, serializer: () => text }).then(
    () => undefined,
    (error: Error) => {
      if (error?.name !== "AssertionError") throw error;
      return error.message;
    },
  );
}

/** The text that Deno has stored, which it shows only as the unmarked and `-` lines of a diff. */
export function storedIn(complaint: string): string | undefined {
  const diff = /^Snapshot does not match:\n\n.*\n\n([^]*)\n\nTo update/.exec(complaint)?.[1];
  // deno-lint-ignore no-control-regex
  return diff?.split("\n").map((line) => line.replace(/^\x1b\[3\dm(.*)\x1b\[39m$/s, "$1"))
    .filter((line) => line[0] !== "+").map((line) => line.slice(4)).join("\n");
}
