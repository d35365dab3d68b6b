import { Symbol } from "../runtime/globals.ts";
import { formatArguments } from "./format.ts";
import { type Callable, nameOf } from "./kinds.ts";

/** Whether a value matches. `undefined` means a wrong type, which fails under `not` too. */
export type Test = (value: unknown) => boolean | undefined;

/** Stands in for any value that passes a test. */
export class Asymmetric {
  /** How Jest recognises one. */
  readonly $$typeof: symbol = Symbol.for("jest.asymmetricMatcher");
  readonly #test: Test;

  constructor(
    readonly name: string,
    readonly args: unknown[],
    readonly isNot: boolean,
    test: Test,
  ) {
    this.#test = test;
  }

  asymmetricMatch(value: unknown): boolean {
    return this.#test(value) === !this.isNot;
  }

  toAsymmetricMatcher(): string {
    const args = this.name === "any"
      ? `(${nameOf(this.args[0] as Callable)})`
      : formatArguments(this.args);
    return `expect.${this.isNot ? "not." : ""}${this.name}${args}`;
  }
}
