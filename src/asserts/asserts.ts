import * as std from "./std.ts";

type Std = typeof std;

/** Drops an `asserts` clause, which TypeScript refuses on a destructured name. */
type Plain<F> = F extends (...args: infer A) => unknown ? (...args: A) => void : never;

type Narrowing =
  | "assert"
  | "assertExists"
  | "assertFalse"
  | "assertInstanceOf"
  | "assertIsError"
  | "assertNotInstanceOf"
  | "assertStrictEquals";

type Comparing = "assertEquals" | "assertNotEquals" | "assertNotStrictEquals";

/** The type of `Rhum.asserts`. */
export type Asserts =
  & Omit<Std, Narrowing | Comparing>
  & { [Name in Narrowing]: Plain<Std[Name]> }
  & { [Name in Comparing]: <_T>(actual: unknown, expected: unknown, msg?: string) => void }
  & {
    /** The older name of `assertRejects`. */
    assertThrowsAsync: Std["assertRejects"];
    /** The older name of `assertStringIncludes`. */
    assertStringContains: Std["assertStringIncludes"];
    /** The older name of `assertArrayIncludes`. */
    assertArrayContains: Std["assertArrayIncludes"];
  };

/** Every export of `@std/assert`, and three under their older names too. */
export const asserts: Asserts = {
  ...std,
  assertThrowsAsync: std.assertRejects,
  assertStringContains: std.assertStringIncludes,
  assertArrayContains: std.assertArrayIncludes,
};
