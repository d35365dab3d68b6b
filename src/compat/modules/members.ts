import { inBrowser, requireDeno } from "../../fakes/runtime.ts";
import { Object } from "../../runtime/globals.ts";
import { jestModuleMembers as jest } from "./jest_members.ts";
import { viModuleMembers as vi } from "./vi_members.ts";

/** A page runs a bundle, whose modules cannot be replaced or reloaded. There each member throws. */
function outsidePages<Members extends object>(owner: string, members: Members): Members {
  if (!inBrowser) return members;
  const names = Object.keys(members);
  return Object.fromEntries(
    names.map((name) => [name, () => requireDeno(`${owner}.${name}`)]),
  ) as Members;
}

/** The members of `jest` for modules. */
export const jestModuleMembers: typeof jest = outsidePages("jest", jest);
/** Those of `vi`. */
export const viModuleMembers: typeof vi = outsidePages("vi", vi);
