import { Error, Map, Object } from "../../../runtime/globals.ts";
import { commandSettings } from "../../../runtime/protocol.ts";
import type { Environment, ProjectStart } from "../../../runtime/vite_modules.ts";
import { isObject } from "../../../values/kinds.ts";
import { expect, vi } from "../../vitest/mod.ts";
import type { LoadFile } from "../load_file.ts";
import { loadPackage } from "../packages.ts";
import { type Catalog, toolchain } from "./catalog.ts";
import { prepareIsolate } from "./environment.ts";
import { moduleMembers } from "./module_mocks.ts";
import { Registry } from "./registry.ts";

/** By the URL of its test file. Files that share an isolate all load before any runs. */
const registries = new Map<string, Registry>();
const currentUrl = (): string => commandSettings().sharedFile!.url;
let prepared: { project: ProjectStart; catalog: Promise<Catalog> } | undefined;

Object.assign(vi, moduleMembers(() => registries.get(currentUrl())!));

function prepare(index: number): NonNullable<typeof prepared> {
  const project = toolchain.start(index);
  const environment = commandSettings().project!.options!.environment as Environment;
  // What it changes in the globals stays for all of the isolate's files, as a package's changes do.
  const catalog = loadPackage("\0environment", () => prepareIsolate(index, project, environment));
  return { project, catalog };
}

/** Runs the set-up files and the test file, with a new registry. */
export const loadFile: LoadFile = async (path, index) => {
  const { project, catalog } = prepared ??= prepare(index);
  const registry = new Registry(await catalog, project, (await catalog).resolve(path));
  registries.set(currentUrl(), registry);
  for (const file of project.serializers) {
    const { default: serializer } = await registry.import(file);
    if (!isObject(serializer)) {
      throw new Error(`Cannot use the snapshot serializer ${file}: export it as the default.`);
    }
    expect.addSnapshotSerializer(serializer as never);
  }
  for (const file of [...project.setupFiles, path]) await registry.import(file);
};
