import { noteDeclaration, startFile, watchPackages } from "../compat/module_runner/packages.ts";
import { Epoch, epochs } from "../doubles/functions/engine.ts";
import { Map } from "../runtime/globals.ts";
import type { Change } from "../runtime/protocol.ts";
import { holdsPatch } from "../scope/patcher.ts";
import type { Difference, GlobalState } from "./global_state.ts";
import type { Declarations, FileState } from "./shared/shared_declarations.ts";

/** What a file has made, besides its declarations. */
interface OwnState {
  /** `resetAllMocks` must not reach the mocks of a file that has loaded and is yet to run. */
  epoch: Epoch;
  /** What it assigned, before its patches are put back and after. */
  beneath: Difference[];
  above: Difference[];
}

/**
 * Under a toolchain each file evaluates its modules anew, so what is declared is that file's.
 * Only what a package declares must be repeated.
 */
export class SuiteDeclarations implements Declarations {
  readonly fault = undefined;
  readonly #undos: (() => void)[] = [];
  readonly #own = new Map<FileState, OwnState>();
  #file?: FileState;
  #isLoading = false;
  #depth = 0;

  /** @param globals Given if several files share the isolate. */
  constructor(private readonly globals?: GlobalState) {
    if (!globals) return;
    watchPackages(() => {
      const [share, file] = [globals.shareLoading(), this.#file];
      epochs.current = epochs.shared;
      return (exports) => {
        if (file === this.#file) epochs.current = this.#own.get(file!)!.epoch;
        share(exports);
      };
    });
  }

  enter(file: FileState, isLoading: boolean): void {
    if (isLoading) startFile();
    this.#isLoading = isLoading;
    // Between its loading and its tests, a file that is alone keeps what it has made.
    if (file === this.#file || file.url === "") return;
    const { globals } = this;
    if (this.#file) this.#leave(globals!, this.#own.get(this.#file)!);
    this.#file = file;
    if (!globals) return;

    const own = this.#own.get(file) ?? { epoch: new Epoch(), beneath: [], above: [] };
    this.#own.set(file, own);
    epochs.current = own.epoch;
    epochs.shared.clears++;
    globals.apply(own.beneath);
    for (const change of file.changes) this.#undos.push(change());
    globals.apply(own.above);
  }

  finishLoading(): void {
    this.#isLoading = false;
  }

  declare(first: () => string | undefined, again: () => void): void {
    // A group's body is run again whole.
    if (this.#depth++ === 0) noteDeclaration(() => this.#isLoading && this.#nested(again));
    try {
      first();
    } finally {
      this.#depth--;
    }
  }

  change(change: Change): void {
    const apply = (): void => {
      this.#undos.push(change());
      this.#file?.changes.add(change);
    };
    if (this.#depth === 0) noteDeclaration(apply);
    apply();
  }

  #leave(globals: GlobalState, own: OwnState): void {
    own.above = globals.differences().filter(({ object, key }) =>
      !object || !holdsPatch(object, key)
    );
    while (this.#undos.length > 0) this.#undos.pop()!();
    own.beneath = globals.differences();
    globals.revert(own.beneath);
  }

  #nested(again: () => void): void {
    this.#depth++;
    try {
      again();
    } finally {
      this.#depth--;
    }
  }
}
