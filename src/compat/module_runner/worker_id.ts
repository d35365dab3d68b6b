import { Deno, globalThis, original } from "../../runtime/globals.ts";
import type { Runner } from "../../runtime/protocol.ts";
import type { WorkerAnswers } from "../../runtime/suite.ts";
import { linkTo } from "./link.ts";

/** Sets the variables by which the runner's tests tell their workers apart. The link must be open. */
export function setWorkerId(runner: Runner): void {
  const toolchain = linkTo<WorkerAnswers>();
  const { id, serial } = toolchain.takeWorkerId();
  original("addEventListener").call(globalThis, "unload", () => toolchain.freeWorkerId(id));
  Deno.env.set(runner === "jest" ? "JEST_WORKER_ID" : "VITEST_POOL_ID", `${id}`);
  if (runner === "vitest") Deno.env.set("VITEST_WORKER_ID", `${serial}`);
}
