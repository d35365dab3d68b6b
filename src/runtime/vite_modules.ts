// What an isolate's module runner asks of Vitest's toolchain.

import type { Script } from "./suite.ts";

/** The id of the module `vitest`, which Rhum supplies. */
export const VITEST_ID = "vitest";
/** The id of the part of Vite that runs in a page. Compiled styles import it. */
export const CLIENT_ID = "/@vite/client";

/** The parameters of a module's function, in order. */
export const PARAMETERS = [
  "__vite_ssr_exports__",
  "__vite_ssr_import_meta__",
  "__vite_ssr_import__",
  "__vite_ssr_dynamic_import__",
  "__vite_ssr_exportAll__",
  "__vite_ssr_exportName__",
  "__filename",
  "__dirname",
  "module",
  "exports",
  "require",
] as const;

/** A project, by its index, and the name of the Vite environment that compiles for it. */
export type View = [project: number, environment: string];

/** A test file's environment. It is `options.environment` of its settings. */
export interface Environment {
  name: string;
  /** The Vite environment. A custom environment names its own, unless the config overrides that. */
  compiler?: string;
  /** Set for a custom environment: its module, and what its `setup` is given. */
  custom?: { specifier: string; options: Record<string, unknown> };
}

/** What each file of a project starts with. */
export interface ProjectStart {
  /** Vitest's major version. */
  major: number;
  root: string;
  variables: Record<string, unknown>;
  /** The `define`s that are plain globals. */
  defines: Record<string, unknown>;
  /** Sets the other `define`s. Before Vitest 4, the module `/@vite/env` does. */
  definer?: Script;
  interopDefault: boolean;
  serializers: string[];
  setupFiles: string[];
}

/** A module that Vite has compiled. */
export interface InlineModule {
  id: string;
  /** Its file. A virtual module has its id here. */
  path: string;
  script: Script;
  /** The ids of what it imports, by the specifiers in its script. */
  imports: [specifier: string, id: string][];
}

/** A module that Vitest leaves to the runtime. */
export interface ExternalModule {
  id: string;
  url: string;
  /** The URL at which its package would find `vitest`. */
  vitestUrl?: string;
}

/** A module that is ready to be evaluated. */
export type ViteModule = InlineModule | ExternalModule;

/** The toolchain's answers. An importer is a module's id. */
export interface ViteAnswers {
  start(project: number): ProjectStart;
  /** A specifier that leads nowhere has an id too, so that it can be mocked. */
  resolve(view: View, specifier: string, importer: string | null): Promise<string>;
  /**
   * Gives that module first, and then the modules beneath it that are ready.
   * @param isolate Any text that no other isolate uses. None is sent a module twice unasked.
   */
  fetch(view: View, id: string, importer: string | null, isolate: string): Promise<ViteModule[]>;
  /** The path of the module's file in `__mocks__`, if it has one. */
  findMock(view: View, specifier: string, id: string): string | undefined;
}
