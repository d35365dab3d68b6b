import { type OpenToolchain, Refusal } from "../toolchain.ts";

/** Loads the project's config. */
export const open: OpenToolchain = () => {
  throw new Refusal("Cannot use --vitest: it is not built yet.");
};
