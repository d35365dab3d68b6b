// The one export of each module in isolate/shared/ is stringified, so those modules can import only types.

import { respell, startUrl, urlOfFrame } from "../../../runtime/paths.ts";
import { LOADER_KEY } from "../../../runtime/protocol.ts";
import { readCaller } from "../../../isolate/shared/call_stack.ts";
import { type FileToLoad, loadFiles } from "../../../isolate/shared/file_loader.ts";
import { watchImports } from "../../../isolate/shared/import_watcher.ts";
import { KEYS } from "../../../isolate/shared/keys.ts";
import { SharedDeclarations } from "../../../isolate/shared/shared_declarations.ts";
import { standInForTest } from "../../../isolate/shared/test_stand_in.ts";

/**
 * The text of a module that loads these files into its isolate.
 * @param watchesImports Without it, a file is refused if a module that it imports declares anything.
 */
export function entryModule(files: readonly FileToLoad[], watchesImports: boolean): string {
  // Each import is a literal, so that Deno needs no read permission for it and can watch it.
  const rows = files.map((file) =>
    `[${JSON.stringify(file)}, () => import(${JSON.stringify(file.url)})]`
  );
  const start = JSON.stringify(startUrl());
  const watch = `(${watchImports})(
    process.getBuiltinModule("node:module"), caller, declarations.noteImport.bind(declarations),
    (...args) => globalThis[Symbol.for("${LOADER_KEY}")].resolve(...args), toUrl);`;
  // A test may delete any global, and these are used around each test.
  return `const { AggregateError, Error, Map, Object, Promise, Reflect, Set, Symbol } = globalThis;
const toUrl = (path) =>
  new URL((${respell})(process.getBuiltinModule("node:url").pathToFileURL(path).href));
const caller = () => (${readCaller})(import.meta.url, toUrl);
const declarations = new (${SharedDeclarations})(caller, ${watchesImports});
${watchesImports ? watch : ""}
await (${loadFiles})([
${rows.join(",\n")}
], ${JSON.stringify(KEYS)}, declarations, 
(...args) => (${standInForTest})(...args, (name) => (${urlOfFrame})(name, ${start})));
`;
}
