// @ts-nocheck: these tests are untyped.
import { expect } from "../../mod.ts";
import { thrown } from "../support/checks.ts";

Deno.test("toThrow checks the class only of what has both a name and a stack", () => {
  const check = (fields) =>
    expect(() => {
      throw { message: "a", ...fields };
    }).toThrow(new TypeError("a"));
  for (const fields of [{}, { name: "RangeError" }, { stack: "" }]) check(fields);
  thrown(() => check({ name: "RangeError", stack: "" }), "TypeError");
});
