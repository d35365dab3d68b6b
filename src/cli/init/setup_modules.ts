// The text of the modules that stand for the options which have no setting.

import { realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { Runner } from "../../runtime/protocol.ts";
import type { GlobalSetup } from "../../runtime/suite_description.ts";
import { SPECIFIERS } from "../project/link_runner.ts";
import { installed, moduleAt, pathFrom, pathOf } from "../system/files.ts";
import { urlFrom } from "./import_map.ts";
import type { Suite } from "./suite.ts";

export const SETUP = "rhum.setup.mjs";
export const GLOBAL_SETUP = "rhum.global_setup.mjs";

const text = JSON.stringify;

/** The file of a module that a runner has resolved. One in a package is named without its version. */
function fileOf(root: string, resolved: string): string {
  const file = moduleAt(resolved) ?? pathOf(resolved);
  const inPackage = /.*\/node_modules\/(.*)/.exec(file)?.[1];
  const linked = inPackage && installed(root, inPackage);
  return linked && pathOf(realpathSync(linked)) === file ? linked : file;
}

/** How a setting in `root` names such a module. One that is not resolved keeps its name. */
export const settingFor = (root: string, path: string): string =>
  isAbsolute(path) ? pathFrom(root, fileOf(root, path)) : path;

const importOf = (root: string, path: string): string =>
  `await import(${text(isAbsolute(path) ? urlFrom(root, fileOf(root, path)) : path)})`;

const assignments = (variables: Record<string, unknown>): string[] =>
  Object.entries(variables).map(([name, value]) =>
    `process.env[${text(name)}] = ${text(String(value))};`
  );

/** What runs before each file, if anything must. */
export function setupModule(suite: Suite, variables: Record<string, string>): string | undefined {
  const { runner, root, clock, resets, serializers } = suite;
  const api = runner === "jest" ? "jest" : "vi";
  const statements = [
    ...assignments({ ...variables, ...suite.variables }),
    ...Object.entries(suite.definitions).map(([name, code]) =>
      `globalThis${runner === "jest" ? `[${text(name)}]` : `.${name}`} = ${code};`
    ),
    ...serializers.map((path) =>
      `expect.addSnapshotSerializer((${importOf(root, path)}).default);`
    ),
    ...resets.map((name) => `beforeEach(() => void ${api}.${name}());`),
    ...clock ? [`beforeAll(() => void ${api}.useFakeTimers(${text(clock)}));`] : [],
  ];
  if (statements.length === 0) return;
  const names = [
    clock && "beforeAll",
    resets.length > 0 && "beforeEach",
    serializers.length > 0 && "expect",
    (clock || resets.length > 0) && api,
  ].filter(Boolean);
  return [
    "// Written by rhum --init, for the options that have no setting in deno.json.",
    ...names.length > 0 ? [`import { ${names.join(", ")} } from "${SPECIFIERS[runner]}";`] : [],
    `\n${statements.join("\n")}\n`,
  ].join("\n");
}

/** For each runner, a function that calls a module as that runner does. */
const ADAPTERS: Record<Runner, string> = {
  vitest: `  async function vitest(module) {
    const returned = await (module.default ?? module.setup)?.({ provide, onTestsRerun() {} });
    const teardown = (!module.default && module.teardown) || returned;
    if (teardown) teardowns.defer(teardown);
  }`,
  jest: `  function jest(module) {
    const config = { rootDir: import.meta.dirname };
    return (module.default.default ?? module.default)(config, config);
  }`,
};

/** A module for Rhum's `globalSetup`, in `root`, that runs those of the runners. */
export function globalSetupModule(
  root: string,
  setups: (GlobalSetup & { runner: Runner })[],
  variables: Record<string, string>,
): string | undefined {
  const provided = setups.flatMap((each) => Object.entries(each.provided))
    .map(([name, value]) => `provide(${text(name)}, ${text(value)});`);
  const calls = setups.flatMap(({ runner, modules }) =>
    modules.map((path) => `await ${runner}(${importOf(root, path)});`)
  );
  // The last that is deferred runs first.
  const teardowns = setups.flatMap((each) => each.teardowns).reverse()
    .map((path) => `teardowns.defer(async () => jest(${importOf(root, path)}));`);
  const statements = [...new Set([...provided, ...calls, ...teardowns])];
  if (statements.length === 0) return;
  const used = setups.filter((each) => each.modules.length + each.teardowns.length > 0);
  return [
    "// Written by rhum --init, to run the global set-up of the old config.",
    "export default async function ({ provide }) {",
    "  // If a set-up throws, those before it are torn down.",
    "  await using teardowns = new AsyncDisposableStack();",
    ...new Set(used.map(({ runner }) => ADAPTERS[runner])),
    ...[...assignments(variables), ...statements].map((line) => `  ${line}`),
    "  const due = teardowns.move();",
    "  return () => due.disposeAsync();",
    "}\n",
  ].join("\n");
}
