// Keeps the changes that no run has answered yet.

import { existsSync, readFileSync, statSync } from "node:fs";
import { digestOf } from "../../runtime/digest.ts";
import { wasReplacedWith } from "../system/replace_file.ts";

/** A larger file is not read to tell whether its content has changed. */
const MAX_COMPARED = 2_000_000;

/** A file that was written, created or removed. */
export interface Change {
  path: string;
  isNew: boolean;
  /** A run was going on each time that it changed, so the run may have written it. */
  isDuringRun: boolean;
}

function contentOf(path: string): Uint8Array | undefined {
  try {
    return statSync(path).size <= MAX_COMPARED ? readFileSync(path) : undefined;
  } catch {
    // It is gone.
    return undefined;
  }
}

/** The changes since the last run started. */
export class Changes {
  isRunning = false;
  readonly #waiting = new Map<string, Change>();
  readonly #digests = new Map<string, string | undefined>();

  /** Notes a change, unless it is an echo of the run. */
  add(path: string, isNew: boolean): void {
    const content = contentOf(path);
    const digest = content && digestOf(content);
    const isSame = digest !== undefined && digest === this.#digests.get(path);
    if (digest) this.#digests.set(path, digest);
    else this.#digests.delete(path);
    if (content && wasReplacedWith(path, content)) return;
    // Between runs, saving a file as it was is a way to ask for its tests.
    if (isSame && this.isRunning) return;
    const earlier = this.#waiting.get(path);
    this.#waiting.set(path, {
      path,
      isNew: earlier?.isNew ?? isNew,
      isDuringRun: this.isRunning && (earlier?.isDuringRun ?? true),
    });
  }

  /** The changes so far, without the files that came and went. */
  peek(): Change[] {
    return [...this.#waiting.values()].filter(({ path, isNew }) => !isNew || existsSync(path));
  }

  /** Forgets the changes to the files that pass a test. */
  forget(isMeant: (path: string) => boolean): void {
    for (const path of this.#waiting.keys()) if (isMeant(path)) this.#waiting.delete(path);
  }

  /** As `peek`, and forgets them. */
  take(): Change[] {
    const changes = this.peek();
    this.#waiting.clear();
    return changes;
  }
}
