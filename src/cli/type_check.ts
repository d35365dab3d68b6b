import type { DenoProcess } from "./deno_process.ts";
import { printError } from "./output/terminal.ts";

/**
 * Follows a Deno that checks types beside the run. What it returns waits for that Deno, prints its
 * errors once, and gives its exit code.
 */
export function startCheck(check: DenoProcess): () => Promise<number> {
  let errors = "";
  check.stdout.resume();
  check.stderr.on("data", (chunk: string) => errors += chunk);
  return async () => {
    const code = await check.ended;
    if (code !== 0) printError(errors);
    errors = "";
    return code;
  };
}
