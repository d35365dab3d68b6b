// deno-lint-ignore-file no-explicit-any

/** A DOM object or class. Naming the DOM's types would bring them into every user's type check. */
export type Dom = any;
