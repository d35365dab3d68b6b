// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import { type FileToLoad, loadFiles } from "./file_loader.ts";
import { watchImports } from "./import_watcher.ts";
import { SharedDeclarations } from "./shared_declarations.ts";

/**
 * What an isolate runs under `--no-isolate`. The project may map none of Rhum's imports, so nothing
 * that this loads may have a bare one.
 * @param watchesImports Without it, a file is refused if a module that it imports declares anything.
 */
export function loadShared(
  files: [file: FileToLoad, load: () => Promise<unknown>][],
  watchesImports: boolean,
): Promise<void> {
  const declarations = new SharedDeclarations(watchesImports);
  if (watchesImports) watchImports(declarations.noteImport.bind(declarations));
  return loadFiles(files, declarations);
}
