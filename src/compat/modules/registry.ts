// The mocks that `vi` and `jest` have made. Unlike Rhum's own, they last until they are removed.

import { mayRead, originalOf } from "../../fakes/modules/loader.ts";
import { faultInIsolate } from "../../fakes/modules/mock_module.ts";
import { findMocksFile } from "../../fakes/modules/mock_targets.ts";
import { isOwn, isProject, packageName } from "../../fakes/modules/module_kinds.ts";
import type { MockDefinition } from "../../fakes/modules/module_mock.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { builtin } from "../../fakes/runtime.ts";
import { Deno, Map, String, URL } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { placesAbove } from "../../runtime/stack.ts";
import { MockError } from "../../scope/mock_error.ts";
import { unswallowable } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import type { Fields } from "../../values/kinds.ts";
import { wholeOf } from "./interop.ts";
import { exists, pathOf, requireFrom, requireNamespace, resolveImport } from "./require.ts";

/** The module that a call names. */
export interface Target {
  specifier: string;
  url: string;
  /** The URL of the module that made the call. */
  caller: string;
  isMissing: boolean;
  /** Throws an error that names the call. */
  refuse(fault: string): never;
}

/** How to remove each mock, by its package's name or its URL. */
const removers = new Map<string, () => void>();

const keyOf = ({ specifier, url, isMissing }: Target): string =>
  isMissing && isBare(specifier) ? specifier : packageName(specifier, url) ?? url;
const isBare = (specifier: string): boolean => !/^(\.{0,2}\/|file:)/.test(specifier);

/** Throws unless this isolate is the test file's own. */
export function requireOwnIsolate(call: string): void {
  const fault = faultInIsolate();
  if (fault) throw unswallowable(new MockError(`Cannot use ${call}(): ${fault}`));
}

/** Resolves a specifier as the module that called would. */
export function targetOf(call: string, specifier: unknown): Target {
  const refuse = (fault: string): never => {
    throw new MockError(`Cannot use ${call}(${format(specifier, 200)}): ${fault}`);
  };
  if (typeof specifier !== "string") return refuse("pass the module's specifier, as in an import.");
  const callers = placesAbove(targetOf, 8).map((place) =>
    originalOf(place.replace(/:\d+:\d+$/, ""))
  );
  const caller = callers.find((url) => url.startsWith("file:") && !isOwn(url)) ?? Deno.mainModule;
  const imported = resolveImport(specifier, caller) || new URL(specifier, caller).href;
  const url = exists(imported) ? imported : requireFrom(caller, specifier) ?? imported;
  return { specifier, url, caller, isMissing: !exists(url), refuse };
}

/** Throws unless the module exists. */
export function requireExisting(target: Target, mend = ""): Target {
  if (!target.isMissing) return target;
  return target.refuse(`it resolves to no module from ${target.caller}. Mend the path${mend}.`);
}

/** Mocks a module in place of any earlier mock of it. */
export function addMock(
  target: Target,
  parts: Pick<MockDefinition, "make"> & Partial<MockDefinition>,
): void {
  const { specifier, url, isMissing } = target;
  if (isOwn(url, specifier)) target.refuse("it is part of Rhum. Mock the module that uses it.");
  removeMock(target);
  const remove = moduleMocks().add(url, {
    specifier,
    isVirtual: isMissing && isBare(specifier),
    sparesImporters: true,
    report: unswallowable,
    ...parts,
  });
  removers.set(keyOf(target), remove);
}

/** Lets later imports have the real module. */
export function removeMock(target: Target): void {
  removers.get(keyOf(target))?.();
  removers.delete(keyOf(target));
}

/** The URL of the module's file in `__mocks__`, if it has one. */
export function mocksFileOf({ specifier, url, isMissing, refuse }: Target): string | undefined {
  const known = isMissing && isBare(specifier) ? "" : url;
  return findMocksFile(specifier, known, refuse, commandSettings().project?.root);
}

/** Jest uses a package's file in `__mocks__` without being asked. A built-in's it does not. */
export function mockPackagesWithFiles(root: string): void {
  for (const folder of [`${root}__mocks__/`, `${root}src/__mocks__/`]) {
    if (!mayRead(folder) || !builtin("fs").existsSync(pathOf(folder))) continue;
    for (const file of builtin("fs").readdirSync(pathOf(folder), { recursive: true })) {
      const name = String(file).replaceAll("\\", "/");
      const specifier = /^(.*?)(\/index)?\.[cm]?[jt]sx?$/.exec(name)?.[1];
      const url = specifier && resolveImport(specifier, `${root}package.json`);
      if (!url || !url.startsWith("file:") || isProject(url) || !exists(url)) continue;
      const source = urlOfPath(pathOf(folder) + name);
      const refuse = (fault: string): never => {
        throw new MockError(`Cannot use ${source}: ${fault}`);
      };
      addMock({ specifier, url, caller: source, isMissing: false, refuse }, {
        source,
        make: (module: Fields) => wholeOf(module, source),
        require: requireNamespace,
        isCommonJs: true,
      });
    }
  }
}
