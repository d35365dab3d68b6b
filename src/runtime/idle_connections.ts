import { deno, denoInternals } from "./deno_core.ts";

/** The version in which loading `node:http` is known to define this internal. */
const [VERSION, SIGN_OF_HTTP] = ["2.9.6", "__telemetry"];

/**
 * Once `node:module` is loaded, Deno closes the idle connections of `node:http` after each test, and
 * loads that module to do so. This puts it off until something else has loaded it.
 */
export function deferIdleConnections(): void {
  const close = denoInternals?.closeIdleConnections;
  if (!close || deno.version.deno !== VERSION) return;
  denoInternals!.closeIdleConnections = () => void (SIGN_OF_HTTP in denoInternals! && close());
}
