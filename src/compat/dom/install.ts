import type { ProjectSettings } from "../../runtime/protocol.ts";

/** Makes a simulated window the global DOM. */
export function installDom({ dom }: ProjectSettings): Promise<void> {
  throw new Error(`Cannot use ${dom}: it is not supported yet.`);
}
