// How long a patch of `vi` or `jest` lasts. Under a toolchain that is for its file, as on those
// runners. Under the `compat` setting it is for its scope, if it is made in one.

import { setupHooks } from "../../runner/setup_hooks.ts";
import { Deno, Set } from "../../runtime/globals.ts";
import { commandSettings, fileDeclarations } from "../../runtime/protocol.ts";
import { type Restorable, restorable } from "../../scope/patcher.ts";
import { currentScope, inScope } from "../../scope/scope.ts";
import { hasToolchain } from "../options.ts";

/**
 * Applies a patch, and returns a function that ends it. Where files share an isolate, one that
 * lasts for its file is lifted while other files run, so `apply` may be called many times.
 */
export function lasting(apply: () => Restorable): () => void {
  const settings = commandSettings();
  const isShared = settings.sharedEntries && Deno.mainModule in settings.sharedEntries;
  if (currentScope() && !hasToolchain()) return apply().restore;
  if (!isShared) return inScope(undefined, apply).restore;

  // A helper or set-up module's patch serves many files, and each ends it only for itself.
  const endedIn = new Set<unknown>();
  let handle: Restorable | undefined;
  const lift = (): void => {
    handle?.restore();
    handle = undefined;
  };
  const put = (): () => void => {
    if (!endedIn.has(undefined) && !endedIn.has(settings.sharedFile)) {
      handle ??= inScope(undefined, apply);
    }
    return lift;
  };
  if (settings.sharedFile) fileDeclarations().change(put);
  else {
    put();
    setupHooks.beforeAll.push({ fn: () => void put(), place: "a set-up module" });
  }
  return () => {
    endedIn.add(settings.sharedFile);
    lift();
  };
}

/** Patches of one kind, which a member such as `unstubAllGlobals` ends together. */
export class Patches<Tag = undefined> {
  readonly #active = new Set<{ end: () => void; tag?: Tag }>();

  add(apply: () => Restorable, tag?: Tag): () => void {
    const entry = { end: (): void => {}, tag };
    return entry.end = lasting(() => {
      const handle = apply();
      this.#active.add(entry);
      return restorable(() => {
        this.#active.delete(entry);
        handle.restore();
      });
    });
  }

  /** Ends those in force, newest first. */
  end(where: (tag?: Tag) => boolean = () => true): void {
    for (const { end, tag } of [...this.#active].reverse()) if (where(tag)) end();
  }
}
