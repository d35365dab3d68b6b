import { loader } from "../../fakes/modules/loader.ts";
import { isProject } from "../../fakes/modules/module_kinds.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { builtin } from "../../fakes/runtime.ts";
import { denoIsAtLeast } from "../../runtime/deno_core.ts";
import { Deno, Error, globalThis, Reflect, Set, Symbol, URL } from "../../runtime/globals.ts";
import { COMPAT_MODULES_KEY, type ProjectSettings } from "../../runtime/protocol.ts";
import { importMetaEnv } from "./import_meta_env.ts";
import { importsOf, redirectImport } from "./imports.ts";
import { noteText, textOf } from "./interop.ts";
import { jestModuleMembers, viModuleMembers } from "./members.ts";
import { mockPackagesWithFiles } from "./registry.ts";
import { patchRequire, prepareToRequire, requireActual, resolveImport } from "./require.ts";
import { examine } from "./rewrites.ts";
import { entryFor, RUNNERS } from "./runners.ts";

/** Makes modules load as the other runner's suites expect. */
export async function prepareModules(
  { compat, root, dom, setup }: ProjectSettings,
  url: string,
  text: string,
  isShared: boolean,
): Promise<void> {
  if (!compat) return;
  if (!denoIsAtLeast("2.9.0")) {
    throw new Error('Cannot use the setting "compat": it needs Deno 2.9.0 or later. Upgrade.');
  }
  const runner = RUNNERS[compat];
  Reflect.set(globalThis, Symbol.for(COMPAT_MODULES_KEY), {
    members: compat === "jest" ? jestModuleMembers : viModuleMembers,
    env: importMetaEnv(!!dom),
    createRequire: builtin("module").createRequire,
    moduleAt,
    requireActual,
    mocked: (specifier: string, url: string) => moduleMocks().find(specifier, url)!.result(),
  });
  patchRequire(runner);
  moduleMocks(false);
  loader().use((request) => redirectImport(request, runner));
  await prepareToRequire(entryFor(compat === "jest" ? "@jest/globals" : "vitest")!);
  if (compat === "jest") mockPackagesWithFiles(root);

  if (text) noteText(url, text);
  const files = new Set([...setup, isShared ? Deno.mainModule : url].filter(isProject));
  // Deno keeps the files of such a package from the load hook until it has compiled them.
  const isHidden = isInCommonJsPackage(url);
  for (const file of files) {
    if (examine(file, runner) && isHidden) await loader().reload(file);
    for (const { specifier } of isHidden ? importsOf(file) : []) {
      const imported = resolveImport(specifier, file);
      if (isProject(imported)) files.add(imported);
    }
  }
}

/** The `module` of an ES module, through which it can only require. */
function moduleAt(filename: string): object {
  return {
    id: filename,
    filename,
    require: builtin("module").createRequire(filename),
    get exports(): undefined {
      return undefined;
    },
    set exports(_) {
      throw new Error(`Cannot set module.exports in ${filename}: it is an ES module. Use export.`);
    },
  };
}

/** With `detect-cjs`, which `--init` turns on, a package that names no type counts too. */
function isInCommonJsPackage(url: string): boolean {
  for (let folder = new URL(".", url);; folder = new URL("..", folder)) {
    const manifest = textOf(`${folder}package.json`);
    if (manifest) return !/"type"\s*:\s*"module"/.test(manifest);
    if (folder.href === new URL("..", folder).href) return false;
  }
}
