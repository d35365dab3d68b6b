import { noteDeclaration, startFile } from "../compat/module_runner/packages.ts";
import type { Change } from "../runtime/protocol.ts";
import type { Declarations, FileState } from "./shared/shared_declarations.ts";

/**
 * Under a toolchain each file evaluates its modules anew, so what is declared is that file's.
 * Only what a package declares must be repeated.
 */
export class SuiteDeclarations implements Declarations {
  readonly fault = undefined;
  readonly #undos: (() => void)[] = [];
  #file?: FileState;
  #isLoading = false;
  #depth = 0;

  enter(file: FileState, isLoading: boolean): void {
    if (isLoading) startFile();
    this.#isLoading = isLoading;
    // Between its loading and its tests, a file that is alone keeps what it has made.
    if (file === this.#file || file.url === "") return;
    this.#file = file;
    while (this.#undos.length > 0) this.#undos.pop()!();
    for (const change of file.changes) this.#undos.push(change());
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

  #nested(again: () => void): void {
    this.#depth++;
    try {
      again();
    } finally {
      this.#depth--;
    }
  }
}
