// What sets Vitest's modules apart from Jest's.

import type { Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { loader } from "../../fakes/modules/loader.ts";
import { isOwn } from "../../fakes/modules/module_kinds.ts";
import { Deno, RegExp, String } from "../../runtime/globals.ts";
import { ownModule } from "../../runtime/own_source.ts";
import { COMPAT_MODULES_KEY } from "../../runtime/protocol.ts";

/** An expression for the global through which rewritten modules reach this folder. */
export const support = `globalThis[Symbol.for("${COMPAT_MODULES_KEY}")]`;
/** An expression for the object that a hoisted call is made on. */
export const hoistedCall = `${support}.members`;

/** The object that mocks modules under each setting of `compat`. */
export const RUNNERS: Record<"vitest" | "jest", Runner> = {
  vitest: { name: "vi", hoisted: ["mock", "unmock", "hoisted"] },
  jest: { name: "jest", hoisted: ["mock", "unmock", "deepUnmock"] },
};

/** Whether a text may have a call that is hoisted. */
export function mayHoist(text: string, { hoisted }: Runner): boolean {
  return new RegExp(String.raw`\.\s*(${hoisted.join("|")})\s*[(<]`).test(text);
}

/** The URL of Rhum's entry point, if a specifier names the runner that it stands for. */
export function entryFor(specifier: string): string | undefined {
  if (specifier !== "vitest" && specifier !== "@jest/globals") return;
  // The project may import another copy of Rhum than the command is.
  const mapped = loader().resolve(specifier, Deno.mainModule);
  if (mapped && isOwn(mapped)) return mapped;
  return ownModule(specifier === "vitest" ? "compat/vitest/mod" : "compat/jest/mod");
}
