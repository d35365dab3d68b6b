import {
  type AssertRejects,
  assertRejects,
  type AssertThrows,
  assertThrows,
} from "./older_forms.ts";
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
  & Omit<Std, Narrowing | Comparing | "assertThrows" | "assertRejects">
  & { [Name in Narrowing]: Plain<Std[Name]> }
  & { [Name in Comparing]: <_T>(actual: unknown, expected: unknown, msg?: string) => void }
  & {
    /** Fails unless the function throws. The class may be left out, or be a checking function. */
    assertThrows: AssertThrows;
    /** The same, for a function that rejects or throws. */
    assertRejects: AssertRejects;
    /** The older name of `assertRejects`. */
    assertThrowsAsync: AssertRejects;
    /** The older name of `assertStringIncludes`. */
    assertStringContains: Std["assertStringIncludes"];
    /** The older name of `assertArrayIncludes`. */
    assertArrayContains: Std["assertArrayIncludes"];
  };

/** Every export of `@std/assert`, with the older names and forms too. */
export const asserts: Asserts = {
  ...std,
  assertThrows,
  assertRejects,
  assertThrowsAsync: assertRejects,
  assertStringContains: std.assertStringIncludes,
  assertArrayContains: std.assertArrayIncludes,
};
