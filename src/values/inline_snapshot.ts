/** The key, for `Symbol.for`, of the global list in which `rhum -u` collects these. */
export const INLINE_SNAPSHOTS = "rhum.inlineSnapshots";

/** What one call of an inline snapshot matcher met. */
export interface InlineSnapshot {
  /** The `url:line:column` of the matcher's name. */
  place: string;
  /** Which argument holds the snapshot. */
  index: number;
  /** That argument's value, if it was given. */
  given?: string;
  /** The snapshot of the received value. */
  text: string;
  isMatch: boolean;
}
