/** A simulated window, or a part of one. The DOM's types would clash with Deno's. */
// deno-lint-ignore no-explicit-any
export type Dom = any;
