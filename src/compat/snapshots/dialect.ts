// Where the snapshots of Vitest and of each version of Jest differ: keys, texts and headers.

import { printAsJest } from "../../snapshots/formats/jest_format.ts";
import type { Config } from "../../snapshots/formats/layout.ts";
import { messagesOf } from "../../expect/matchers/snapshot_subject.ts";
import type { Case } from "../../runner/tree.ts";
import type { ForeignFile } from "../../snapshots/foreign_snapshots.ts";
import type { Runner } from "../../runtime/protocol.ts";
import { hasToolchain, isBefore, runnerOptions } from "../options.ts";

const VITEST_HEADER = "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html";
const JEST_HEADER = "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing";
const HEADER_BEFORE_30 = "// Jest Snapshot v1, https://goo.gl/fbAQLP";

/** The settings that the config's `snapshotFormat` asks for. */
function configured(): Partial<Config> {
  const { indent = 2, ...format } = runnerOptions().snapshotFormat ?? {};
  const spacing = format.min ? { spacingInner: " ", spacingOuter: "" } : {};
  return { ...format, ...spacing, indent: " ".repeat(format.min ? 0 : indent) };
}

/** How one runner names and prints the snapshots of one test file. */
export class Dialect {
  readonly header: string;
  readonly #isBefore30: boolean;
  readonly #settings: Partial<Config>;

  /** @param version The major version of the project's runner, if that is installed. */
  constructor(readonly runner: Runner, version: number | undefined, file?: ForeignFile) {
    const isJest = runner === "jest";
    const hasOldHeader = file?.header === HEADER_BEFORE_30;
    this.#isBefore30 = isJest && (version === undefined ? hasOldHeader : version < 30);
    this.header = !isJest ? VITEST_HEADER : this.#isBefore30 ? HEADER_BEFORE_30 : JEST_HEADER;
    // Jest 29 dropped the labels, and many projects turned them back on to keep their files.
    const isLabelled = hasOldHeader && !hasToolchain() &&
      [...file.entries.values()].some((text) => /^\n?(Object \{|Array \[)/.test(text));
    const isBefore29 = isJest && (isLabelled || (version ?? 30) < 29);
    this.#settings = {
      printBasicPrototype: isBefore29,
      escapeString: isBefore29,
      fillHoles: isJest && (version ?? 30) < 27,
      hideBytes: this.#isBefore30,
      printShadowRoot: !isJest && !isBefore("vitest", 4),
      mockName: isJest
        ? undefined
        : (name) => name === "vi.fn()" && (version ?? 5) < 4 ? "spy" : name,
      ...configured(),
    };
  }

  /** An entry's key, without its number. */
  nameOf({ group, name }: Case, hint?: string): string {
    const path = [...group?.path ?? [], name];
    if (this.runner === "vitest") return [...path, ...hint ? [hint] : []].join(" > ");
    const full = path.join(" ") + (hint ? `: ${hint}` : "");
    return this.#isBefore30 ? full : full.replaceAll("\r", "\\r").replaceAll("\n", "\\n");
  }

  /** The snapshot of a value. */
  print(value: unknown): string {
    return printAsJest(value, undefined, this.#settings);
  }

  /** The value that stands for a thrown error. */
  thrown(error: unknown): unknown {
    if (this.runner === "vitest") return error;
    const message = (error as Error | undefined)?.message;
    return this.#isBefore30 || typeof message !== "string" ? message : messagesOf(error);
  }

  /** Whether two texts are one snapshot. Vitest ignores the space at either end. */
  isSame(text: string, stored: string | undefined): boolean {
    return this.runner === "vitest" ? text.trim() === stored?.trim() : text === stored;
  }
}
