import { placeAbove } from "../../src/runner/place.ts";

const ignore = (["read", "env"] as const).some((name) =>
  Deno.permissions.querySync({ name }).state !== "granted"
);

/** A test that reads files or the environment, as many npm packages do, but starts no process. */
export function quickTest(name: string, fn: () => void | Promise<void>): void {
  Object.assign(fn, { [Symbol.for("Deno.test.location")]: placeAbove(quickTest) });
  Deno.test({ name, ignore, fn });
}
