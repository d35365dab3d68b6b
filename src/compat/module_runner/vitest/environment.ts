// Gives an isolate what Vitest gives a worker before its first file.

import { builtin } from "../../../fakes/runtime.ts";
import { Deno, globalThis, Object, Reflect, TypeError } from "../../../runtime/globals.ts";
import type { Environment, ProjectStart } from "../../../runtime/vite_modules.ts";
import { type Callable, isObject } from "../../../values/kinds.ts";
import { functionOf } from "../scripts.ts";
import { Catalog } from "./catalog.ts";
import { homedir } from "./home_folder.ts";
import { exposeWorkerState, metaEnv } from "./import_meta.ts";
import { Registry } from "./registry.ts";

/** Taken before the files load, when it is still Deno's own, so that it runs after the last of them. */
const { afterAll } = Deno.test;
const DEFINES_MODULE = "/@vite/env";
const STYLES = "css scss sass less".split(" ");
const ASSETS =
  `apng bmp png jpg jpeg jfif pjpeg pjp gif svg ico webp avif mp4 webm ogg mp3 wav flac aac
  woff woff2 eot ttf otf webmanifest pdf txt`.split(/\s+/);

/** In a DOM, a package may `require` a style, which is empty, or an asset, which is its path. */
function allowRequiringAssets(): void {
  const loaders = Reflect.get(builtin("module"), "_extensions");
  for (const type of [...STYLES, ...ASSETS]) {
    loaders[`.${type}`] = (module: { exports: unknown }, path: string) => {
      module.exports = STYLES.includes(type) ? "" : path;
    };
  }
}

/** Calls a custom environment's `setup`, and gives the name of the Vite environment that it asks for. */
async function setUpCustom(
  { name, custom }: Environment,
  registry: Registry,
): Promise<string> {
  const { specifier, options } = custom!;
  const { default: own } = await registry.import(specifier);
  if (!isObject(own) || typeof own.setup !== "function") {
    throw new TypeError(
      `Cannot use the environment "${name}": the default export of ${specifier} has no setup().`,
    );
  }
  const made = await (own.setup as Callable)(globalThis, options);
  afterAll(async () => void await made?.teardown?.(globalThis));
  const asked = (own.viteEnvironment ?? own.transformMode) as string | undefined;
  return asked === "web" ? "client" : asked ?? (registry.project.major < 4 ? "ssr" : name);
}

/** Sets the variables, the environment and the `define`s, and gives the modules that files load from. */
export async function prepareIsolate(
  index: number,
  project: ProjectStart,
  environment: Environment,
): Promise<Catalog> {
  exposeWorkerState();
  Object.assign(builtin("os"), { homedir });
  Object.assign(metaEnv, project.variables);
  const asked = environment.custom &&
    await setUpCustom(environment, new Registry(new Catalog([index, "ssr"]), project));
  // Coverage reads it from the settings.
  const compiler = environment.compiler ??= asked!;
  const catalog = new Catalog([index, compiler]);
  metaEnv.SSR = compiler !== "client";
  if (compiler === "client") allowRequiringAssets();
  if (project.major < 4) await new Registry(catalog, project).import(DEFINES_MODULE);
  if (project.definer) functionOf(project.definer)();
  Object.assign(globalThis, project.defines);
  return catalog;
}
