// Under `-u` Deno stores every value passed to it, so entries are held until the attempt passes.

import { Error, Map, Number, Promise, Set } from "../runtime/globals.ts";
import { readSnapshotsToUpdate } from "./stored_snapshots.ts";
import { append, registeredCases, type Scope } from "../scope/scope.ts";
import { type Entry, EntryUpdates, type Held } from "./update_rule.ts";
import { askDeno, nameOfEntry, passOver, type SnapshotContext } from "./deno_entries.ts";

/** Which entry a call is about. */
export interface Slot {
  key: string;
  count: number;
  /** An earlier attempt has used it. */
  isRepeat: boolean;
}

/** The changes that `-u` makes to the running file's snapshots. */
class FileUpdate {
  readonly #updates: EntryUpdates;
  #hasKept = false;

  constructor(private readonly stored: ReadonlyMap<string, string>) {
    this.#updates = new EntryUpdates(stored);
  }

  /** Takes an entry to write, or else gives the text that it must match, and why. */
  offer(entry: Entry, { key, count, isRepeat }: Slot, scope: Scope): Held | undefined {
    const context = scope.context as SnapshotContext;
    // This keeps the entry, and its place in the file.
    if (!isRepeat) passOver(context, key);
    return this.#updates.offer(`${key} ${count}`, entry, scope, async () => {
      const complaint = await askDeno(context, nameOfEntry(context, key, count), entry.text);
      if (complaint !== undefined) throw new Error(complaint);
    });
  }

  /** A case that fails as expected stops early, and Deno would remove its later entries as stale. */
  keepUnreached(scope: Scope): void {
    if (!this.#hasKept) append(scope.onVerdict, () => this.#keep(scope.context as SnapshotContext));
    this.#hasKept = true;
  }

  #keep(context: SnapshotContext): Promise<unknown> {
    const failing = registeredCases.filter(({ options }) => options.fails);
    const keys = new Set(failing.map(({ key = "" }) => withoutControls(key)));
    const kept: Promise<void>[] = [];
    for (const id of keys.size > 0 ? this.stored.keys() : []) {
      const [, key, count] = /^([^]*) (\d+)$/.exec(id) ?? [];
      // A hint or a step's name may follow the case's key.
      const isOwned = key !== undefined &&
        [...key.matchAll(/: | > |$/g)].some(({ index }) =>
          keys.has(withoutControls(key.slice(0, index)))
        );
      if (!isOwned || Number(count) > this.stored.size) continue;
      kept.push(passOver(context, nameOfEntry(context, key, Number(count))));
    }
    return Promise.all(kept);
  }
}

/** Deno escapes control characters in the name under which it stores an entry. */
function withoutControls(key: string): string {
  return key.replace(/\p{Cc}|\\(?:x[\da-f]{2}|[bfnrtv])/giu, "");
}

let running: FileUpdate | undefined | null = null;

/** The update of the running file. There is none without `-u`. */
export function fileUpdate(): FileUpdate | undefined {
  if (running !== null) return running;
  const stored = readSnapshotsToUpdate();
  return running = stored && new FileUpdate(new Map(stored));
}
