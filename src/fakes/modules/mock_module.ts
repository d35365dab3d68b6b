import { mockObject } from "../../doubles/functions/mock_object.ts";
import { spyObject } from "../../doubles/functions/spy_object.ts";
import { denoIsAtLeast } from "../../runtime/deno_core.ts";
import { addEventListener, Deno, Object, URL } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { fromCaller, placesAbove } from "../../runtime/stack.ts";
import { MockError } from "../../scope/mock_error.ts";
import { append, currentScope, requireSoleCase, unswallowable } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { type Fields, isObject, isThenable } from "../../values/kinds.ts";
import { requireDeno } from "../runtime.ts";
import { loader, mayRead, originalOf } from "./loader.ts";
import { faultInTarget, findMocksFile, isImportedBeneath } from "./mock_targets.ts";
import { isProject } from "./module_kinds.ts";
import type { MockDefinition } from "./module_mock.ts";
import { moduleMocks } from "./module_mocks.ts";
import { faultInPreload } from "./preload_check.ts";

type Factory<Module, Exports> = (real: () => Promise<Module>) => Exports | PromiseLike<Exports>;

/** Why this isolate can have no module mocks, and the mend. */
export function faultInIsolate(): string | undefined {
  if (!denoIsAtLeast("2.9.0")) return "it needs Deno 2.9.0 or later. Upgrade.";
  if (commandSettings().sharedFile) {
    return 'under --no-isolate it would reach other files. Add the line "// rhum: own isolate" to the test file.';
  }
}

/**
 * Replaces a module for every importer. At a file's top level it takes effect before the file's
 * imports. In a case or hook it serves later `import()`s, and ends with that scope.
 *
 * ```ts ignore
 * import { fn } from "rhum";
 * import { mockModule } from "rhum/fakes";
 *
 * mockModule(import("./mailer.ts"), () => ({ send: fn() }));
 * ```
 *
 * @param factory Gives the exports. With none, the mock is the file of that name in `__mocks__`, or
 * else `mockObject()` of the real module. With `{ spy: true }` its functions call through.
 */
export function mockModule<Module>(
  module: Promise<Module>,
  factory?: Factory<Module, Partial<NoInfer<Module>>> | { spy?: boolean },
): void;
/** The same, for a specifier. A type argument types the factory. */
// deno-lint-ignore no-explicit-any
export function mockModule<Module = any>(
  specifier: string | URL,
  factory?: Factory<Module, Partial<NoInfer<Module>> & object & { then?: never }> | {
    spy?: boolean;
  },
): void;
export function mockModule(given: unknown, factory: unknown = {}, ...extra: unknown[]): void {
  requireDeno("mockModule");
  requireSoleCase("use mockModule()");
  const specifier = given instanceof URL ? given.href : given as string;
  const shown = isThenable(given) ? "an import()" : format(specifier, 200);
  const errorFor = (fault: string): Error =>
    fromCaller(new MockError(`Cannot mock ${shown}: ${fault}`), mockModule);
  const refuse = (fault: string): never => {
    throw unswallowable(errorFor(fault));
  };
  const fault = faultInIsolate() ?? faultInPreload() ?? faultInArguments(specifier, factory, extra);
  if (fault) refuse(fault);
  const [mocks, scope] = [moduleMocks(), currentScope()];
  if (!scope && !mocks.hoisting) {
    refuse(
      "the call could not be moved ahead of the imports. Make it a statement of its own at the top " +
        "level of the test file, or put it inside hoisted(), a Rhum case or a hook.",
    );
  }
  const caller = originalOf(
    placesAbove(mockModule, 1)[0]?.replace(/:\d+:\d+$/, "") ?? Deno.mainModule,
  );
  const url = loader().resolve(specifier, caller);
  const missing = faultInTarget(specifier, url);
  const ready = missing && scope && url?.startsWith("file:") && !mayRead(url) &&
    loader().prepareToRead();
  if (ready) {
    // Without permission only the load hook can tell, and it has not been called yet.
    const error = errorFor(missing);
    append(scope.checks, async () => {
      await ready;
      if (faultInTarget(specifier, url)) throw error;
    });
  } else if (missing) refuse(missing);

  const definition: MockDefinition = { specifier, make: factory as never, report: unswallowable };
  if (isObject(factory) && factory.spy) {
    Object.assign(definition, { source: url, make: spyObject, keepsReal: true });
  } else if (isObject(factory)) {
    const file = findMocksFile(specifier, url, refuse);
    definition.source = file ?? url;
    definition.make = file ? (module: Fields): Fields => module : mockObject;
  }
  append(scope?.cleanups, mocks.add(url, definition));
  if (!/^https?:/.test(url)) return;

  // Only a download could show that a remote module exists, so an import of it must.
  const unused = errorFor("nothing imports it. Write the URL as its importer does.");
  const check = (): void => {
    if (!definition.isImported && !isImportedBeneath(Deno.mainModule, url)) throw unused;
  };
  if (scope) append(scope.checks, check);
  else addEventListener("unload", check);
}

function faultInArguments(
  specifier: unknown,
  factory: unknown,
  extra: unknown[],
): string | undefined {
  if (isThenable(specifier)) {
    return "import() can stand for the specifier only in a direct call in the test file. Pass a string.";
  }
  if (typeof specifier !== "string") return "pass the module's specifier, as in an import.";
  const isOptions = isObject(factory) &&
    Object.entries(factory).every(([key, value]) => key === "spy" && typeof value === "boolean");
  if ((typeof factory !== "function" && !isOptions) || extra.length > 0) {
    return "pass a function that returns its exports, or { spy: true }, or nothing.";
  }
}

/** Runs `make` before the file's imports, and gives its value, for the factories of mocks to use. */
export function hoisted<T>(make: () => T): T {
  requireDeno("hoisted");
  const fault = faultInIsolate() ?? faultInPreload() ??
    (typeof make !== "function" ? "pass a function that makes the value." : undefined) ??
    (moduleMocks().hoisting ? undefined : "it could not be moved ahead of the imports. Write " +
      "`const value = hoisted(…)` at the top level of the test file.");
  if (fault) throw fromCaller(new MockError(`Cannot use hoisted(): ${fault}`), hoisted);
  return make();
}

/** Makes later `import()`s evaluate the project's modules anew. Packages and mocks stay as they are. */
export function resetModules(): void {
  requireDeno("resetModules");
  requireSoleCase("use resetModules()");
  const fault = faultInIsolate();
  if (fault) throw fromCaller(new MockError(`Cannot reset modules: ${fault}`), resetModules);
  moduleMocks().instances.reset(isProject);
}
