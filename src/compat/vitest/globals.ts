import * as bdd from "../../bdd/mod.ts";
import { expect } from "../../expect/expect.ts";
import { viModuleMembers } from "../modules/members.ts";

/** What the `globals` setting makes global. */
export const globals: object = { ...bdd, expect, vi: { ...viModuleMembers } };
