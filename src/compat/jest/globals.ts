import * as jest from "./mod.ts";

/** What the `globals` setting makes global. */
export const globals: object = { ...jest };
