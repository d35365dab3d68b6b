import { AssertionError } from "../asserts/std.ts";

/** A double was misused, or got a call that it has no answer for. */
export class MockError extends Error {
  /** The name that reports show. */
  override name = "MockError";
}

/** A double was not called as expected. */
export class VerificationError extends AssertionError {
  /** The name that reports show. */
  override name = "VerificationError";
}
