import { deno } from "../runtime/deno_core.ts";
import { Error } from "../runtime/globals.ts";
import { type Fixture, fixtureOf } from "./fixture.ts";
import { append, currentScope } from "./scope.ts";

// A case may be faking any of these.
const { makeTempDirSync, removeSync, chmodSync, readDirSync, lstatSync } = deno ?? {};

/** Lets the owner into every folder, since a test of permission errors may leave one locked. */
function unlock(folder: string): void {
  chmodSync(folder, 0o700);
  for (const { name, isDirectory } of readDirSync(folder)) {
    if (isDirectory) unlock(`${folder}/${name}`);
  }
}

function remove(folder: string): void {
  try {
    removeSync(folder, { recursive: true });
  } catch (error) {
    const { name } = error as Error;
    if (name === "NotFound") return;
    if (name !== "PermissionDenied" || !lstatSync(folder).isDirectory) throw error;
    unlock(folder);
    removeSync(folder, { recursive: true });
  }
}

function make(): string {
  if (!makeTempDirSync) {
    throw new Error("Cannot use tempDir() in a browser. Move this test to a file that Deno runs.");
  }
  const folder: string = makeTempDirSync({ prefix: "rhum_" });
  append(currentScope()!.cleanups, () => remove(folder));
  return folder;
}

/**
 * A fixture: the path of a new folder for the running case, which is removed with its contents when
 * the case ends. It needs `--allow-write`.
 */
export const tempDir: Fixture<string> = fixtureOf({
  make,
  name: "tempDir()",
  isForFile: false,
  isSync: true,
}) as Fixture<string>;
