/** Keeps the lines of files that run in parallel apart: one file is live, and the rest wait. */
export class ParallelBuffer {
  /** Text not yet shown, by file. The first file is the live one. */
  readonly #waiting = new Map<string, string>();
  readonly #done = new Set<string>();

  /** Takes a file's text, and returns what can be shown now. */
  add(file: string, text: string): string {
    this.#waiting.set(file, (this.#waiting.get(file) ?? "") + text);
    return this.#release();
  }

  /** Notes that a file has ended, and returns what can be shown now. */
  finish(file: string): string {
    if (this.#waiting.has(file)) this.#done.add(file);
    return this.#release();
  }

  /** Returns all the buffered text. */
  flush(): string {
    for (const file of this.#waiting.keys()) this.#done.add(file);
    return this.#release();
  }

  #release(): string {
    let shown = "";
    for (const [file, text] of this.#waiting) {
      shown += text;
      this.#waiting.set(file, "");
      if (!this.#done.delete(file)) break;
      this.#waiting.delete(file);
    }
    return shown;
  }
}
