import { AssertionError } from "../asserts/std.ts";

/** A double was not called as expected. */
export class VerificationError extends AssertionError {
  /** The name that reports show. */
  override name = "VerificationError";
}
