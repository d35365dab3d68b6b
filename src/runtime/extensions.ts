/** The extensions of scripts, in the order in which they are tried for a path that has none. */
export const EXTENSIONS: readonly string[] = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"];

/** The end of a script's name. */
export const SCRIPT: RegExp = /\.[cm]?[jt]sx?$/;
