// @ts-nocheck: these tests are untyped.
import { replace } from "../../mod.ts";
import { fakeCommand, fakeFetch, fakeTime } from "../../src/fakes/mod.ts";
import { thrown } from "../support/checks.ts";

Deno.test("each fake refuses options that it does not know, and a Deno that is too old", () => {
  const fakes = [fakeFetch, fakeCommand, (options) => fakeTime(0, options)];
  const wrongs = [null, [], new Map(), { nod: true }, { node: 1 }, { passThrough: "a" }];
  for (const fake of fakes) {
    for (const wrong of wrongs) thrown(() => fake(wrong), "pass { node: true");
    fake({ node: undefined }).restore();
    using _ = replace(Deno, "version", { ...Deno.version, deno: "2.8.0" });
    thrown(() => fake({ node: true }), "this is Deno 2.8.0");
  }
});
