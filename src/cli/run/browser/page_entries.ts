// Under `--browser`, what is bundled in place of a test file that has settings: a generated module
// that applies them, and then imports the set-up modules and the file.

import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { meansCi } from "../../../runner/names.ts";
import { projectOf } from "../../../compat/environment.ts";
import { SCRIPT } from "../../../runtime/extensions.ts";
import { ownModule } from "../../../runtime/own_source.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { PAGE_RUNNER_KEY, type PageFile, type ProjectSettings } from "../../../runtime/protocol.ts";
import { locatePackage, printerPackage } from "../../../compat/vitest/locate_packages.ts";
import type { Flag } from "../../arguments/arguments.ts";
import { snapshotPathOf } from "../../snapshots/foreign_writer.ts";
import { runnerVersionsOf } from "../../project/runner_versions.ts";
import { linkRunner, SPECIFIERS } from "../../project/link_runner.ts";
import { pageEnv } from "../../project/vite_env.ts";

const text = JSON.stringify;

function readIfThere(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, "utf8") : undefined;
}

function pageFileOf(url: string): PageFile {
  const isCi = meansCi(process.env.CI);
  if (!url.startsWith("file:")) return { path: url, text: "", isCi };
  const path = fileURLToPath(url);
  const snapshots = readIfThere(snapshotPathOf(url));
  return { path, text: readIfThere(path) ?? "", snapshots, isCi };
}

/** The name and URL of each installed package that `rhum/vitest` may load. */
function packagesOf(project: ProjectSettings): [name: string, url: string][] {
  if (project.compat !== "vitest") return [];
  const printer = printerPackage(runnerVersionsOf([project])[project.root]);
  return ["chai", "expect-type", ...printer ? [printer] : []].flatMap((name) => {
    try {
      return [[name, urlOfPath(locatePackage(name, project.root))]];
    } catch {
      return []; // It is an error only once a test uses it.
    }
  });
}

/** Jest mocks a package that has a file in the root's `__mocks__`, with no call to say so. */
function refuseMockedPackages({ root }: ProjectSettings): void {
  const folder = fileURLToPath(root);
  if (!existsSync(join(folder, "__mocks__"))) return;
  const mock = readdirSync(join(folder, "__mocks__")).find((name) =>
    existsSync(join(folder, "node_modules", name.replace(SCRIPT, "")))
  );
  if (!mock) return;
  throw new Error(
    `Cannot use __mocks__/${mock} in a browser, which has no module mocks. ` +
      'Map the package to it in the "imports" of deno.json, and move it to another folder.',
  );
}

/** The sources of the modules that run before the set-up modules, in order. */
function preludeOf(settings: ProjectSettings, url: string, flags: readonly Flag[]): string[] {
  const { envFiles = [], ...project } = settings;
  const { compat, globals } = project;
  const packages = packagesOf(project);
  const values = packages.map(([name], i) => `${text(name)}: { ...p${i}["default"], ...p${i} }`);
  const variables = text(pageEnv(envFiles, flags));
  const prepare = `import { prepare, ownGlobals } from ${text(ownModule("compat/page/prepare"))};
    ${packages.map(([, url], i) => `import * as p${i} from ${text(url)};`).join("")}
    prepare(${text(project)}, ${text(pageFileOf(url))}, { ${values} }, ${variables});
    ${globals && !compat ? "Object.assign(globalThis, ownGlobals);" : ""}`;
  if (!compat) return [prepare];
  const runner = `import * as runner from ${text(ownModule(`compat/${compat}/mod`))};
    import { globals } from ${text(ownModule(`compat/${compat}/globals`))};
    globalThis[Symbol.for(${text(PAGE_RUNNER_KEY)})] = runner;
    ${globals ? "Object.assign(globalThis, globals);" : ""}`;
  return [prepare, runner];
}

/** Writes the entry modules of one run. */
export class PageEntries {
  readonly #projects: readonly ProjectSettings[];
  readonly #folder: string;
  readonly #flags: readonly Flag[];
  /** Each test file's entry, until its bundle is taken. */
  readonly #entries = new Map<string, string>();

  constructor(projects: readonly ProjectSettings[], folder: string, flags: readonly Flag[]) {
    this.#flags = flags;
    this.#projects = projects;
    this.#folder = folder;
  }

  /** For the bundler. An import map does not reach packages, so these imports are linked later. */
  get external(): string[] {
    const runners = new Set(this.#projects.flatMap(({ compat }) => compat || []));
    return [...runners].map((runner) => SPECIFIERS[runner]);
  }

  /** The URL to bundle for a test file. */
  entryOf(url: string): string {
    const project = projectOf(url, this.#projects);
    if (project && !this.#entries.has(url)) this.#entries.set(url, this.#write(project, url));
    return this.#entries.get(url) ?? url;
  }

  /** Gives the path of a test file's finished bundle. `take` bundles a URL. */
  async bundle(url: string, take: (url: string) => Promise<string>): Promise<string> {
    const project = projectOf(url, this.#projects);
    if (project?.compat === "jest") refuseMockedPackages(project);
    const entry = this.entryOf(url);
    this.#entries.delete(url);
    const path = await take(entry);
    if (project?.compat) {
      writeFileSync(path, linkRunner(readFileSync(path, "utf8"), project.compat));
    }
    return path;
  }

  #write(project: ProjectSettings, url: string): string {
    const folder = mkdtempSync(join(this.#folder, "entry"));
    const save = (source: string, name: unknown): string => {
      writeFileSync(join(folder, `${name}.mjs`), source);
      return urlOfPath(join(folder, `${name}.mjs`));
    };
    const own = text(ownModule("compat/page/prepare"));
    const modules = [
      ...preludeOf({ ...project, dom: false }, url, this.#flags).map(save),
      ...project.setup,
      save(`import { takeSetupHooks } from ${own}; takeSetupHooks();`, "hooks"),
      url,
    ];
    const entry = `import { collect } from ${own};
      ${modules.map((each) => `import ${text(each)};`).join("\n")}
      ${project.compat === "vitest" ? "await collect();" : ""}`;
    return save(entry, "entry");
  }
}
