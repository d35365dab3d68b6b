import { type OpenToolchain, Refusal } from "../toolchain.ts";

/** Loads the project's config. */
export const open: OpenToolchain = () => {
  throw new Refusal("Cannot use --jest: it is not built yet.");
};
