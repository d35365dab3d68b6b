import { Error } from "../../../runtime/globals.ts";
import type { LoadFile } from "../load_file.ts";

/** Runs the set-up files and the test file, with a new registry. */
export const loadFile: LoadFile = () => {
  throw new Error("Cannot use --jest: it is not built yet.");
};
