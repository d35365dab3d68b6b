import { denoCore } from "./deno_core.ts";
import { Array, Number } from "./globals.ts";

/** Calls `t.step(step)`. */
type Stepper = (t: { step(step: never): Promise<boolean> }, step: object) => Promise<boolean>;

/** Deno takes a step's place from the call of `t.step`, so that call is compiled at the place. */
export function stepperAt(place: string): Stepper {
  const [, stem, last, line, column] = /^(file:.*)([a-z]):(\d{1,6}):(\d{1,6})$/.exec(place) ?? [];
  if (!last || !denoCore) return (t, step) => t.step(step as never);
  const lines = Array<string>(Number(line)).fill("").with(0, "(t, step) => t.");
  const source = lines.with(-1, `${lines.at(-1)!.padEnd(Number(column) - 1)}step(step)`).join("\n");
  // With its last letter percent-encoded, the URL does not get the file's source map applied.
  return denoCore.evalContext(source, `${stem}%${last.charCodeAt(0).toString(16)}`)[0] as Stepper;
}
