import { resetModules } from "../../fakes/modules/mock_module.ts";

/** The members of `vi` that concern modules. */
export const viModuleMembers = { resetModules };
/** Those of `jest`. */
export const jestModuleMembers = { resetModules };
