import { live } from "./globals.ts";

/** A hash, in hex. Node's module for it takes milliseconds to load, so only a call does that. */
export function digestOf(content: string | Uint8Array): string {
  return live.process.getBuiltinModule("node:crypto").createHash("sha256").update(content)
    .digest("hex");
}
