import * as bdd from "../bdd/mod.ts";
import { expect } from "../expect/expect.ts";

const { before: _before, after: _after, ...names } = bdd;

/** What the `globals` setting makes global without `compat`. */
export const ownGlobals: object = { ...names, expect };
