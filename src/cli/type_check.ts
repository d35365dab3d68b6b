import { startDeno } from "./deno_process.ts";
import { printError } from "./output/terminal.ts";

/**
 * Starts a Deno that checks types beside the run. What it returns waits for that Deno, prints its
 * errors once, and gives its exit code.
 */
export function startCheck(args: string[]): () => Promise<number> {
  const check = startDeno(args);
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
