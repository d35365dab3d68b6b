import { Error } from "../runtime/globals.ts";

/** A double was misused, or got a call that it has no answer for. */
export class MockError extends Error {
  /** The name that reports show. */
  override name = "MockError";
}
