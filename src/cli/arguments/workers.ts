import { availableParallelism } from "node:os";
import process from "node:process";
import { type Flag, hasFlag } from "./arguments.ts";

/** How many isolates Deno runs at once. */
export function workersOf(flags: readonly Flag[]): number {
  if (!hasFlag(flags, "--parallel")) return 1;
  return Math.max(parseInt(process.env.DENO_JOBS ?? "") || availableParallelism(), 1);
}
