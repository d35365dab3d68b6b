// What the project's modules import, export and do with the runner. Deno links a whole graph before
// any of it runs, so this must be read ahead.

import { loader, mayRead } from "../../fakes/modules/loader.ts";
import { isProject } from "../../fakes/modules/module_kinds.ts";
import { outlineOf } from "../../fakes/modules/module_syntax.ts";
import { SCRIPT } from "../../runtime/extensions.ts";
import { Deno, Map, Promise, Set, URL } from "../../runtime/globals.ts";
import { textOf } from "./interop.ts";
import { resolveImport } from "./require.ts";
import { MAY_MOCK, MAY_SPY, NAMES_RUNNER, readRunnerUse, type RunnerUse } from "./runner_use.ts";

/** What may be an import, and where it leads. */
export interface Edge {
  specifier: string;
  url: string;
  /** `effect` is an import with no bindings. */
  kind: "static" | "effect" | "dynamic" | "require";
}

const NO_USE: RunnerUse = { spies: [], escapes: new Map() };
const SPECIFIER = /\b(from|import|require)\s*(\(\s*)?(["'`])([^"'`\n]+)\3/g;
const DECLARED = /^export\s+(?:const|let|var|class|(?:async\s+)?function)[\s*]+([\w$]+)/gm;
const LIST = /\bexport\s*\{([^}]*)\}(\s*from\b)?/g;

/** The URLs of the test files and set-up modules. */
export const entries: Set<string> = new Set();

/** The modules whose text is being imported. The hooks cannot tell such an `import()` from any other. */
export const fetching: Set<string> = new Set();

function cached<T>(read: (url: string) => T): (url: string) => T {
  const known = new Map<string, T>();
  return (url) => known.has(url) ? known.get(url)! : known.set(url, read(url)).get(url)!;
}

/** Whether a module is JavaScript or TypeScript of the project's. */
export function isSource(url: string): boolean {
  return SCRIPT.test(url) && isProject(url);
}

/** Whether a module is a test file, a set-up module, or one that may be their helper. */
export const isTestCode: (url: string) => boolean = cached((url) =>
  entries.has(url) || NAMES_RUNNER.test(textOf(url))
);

/**
 * The strings in a module that look like specifiers. One too many only has more read ahead, and one
 * that is missed is met when Deno resolves it.
 */
export const edgesOf: (url: string) => Edge[] = cached((url) =>
  [...textOf(url).matchAll(SPECIFIER)].map(([, word, isCall, , specifier = ""]) => {
    const kind = word === "import" ? isCall ? "dynamic" : "effect" : isCall ? "require" : "static";
    return { specifier, url: resolveImport(specifier, url), kind };
  })
);

/** What a module does with the runner. */
export const runnerUseOf: (url: string) => RunnerUse = cached((url) => {
  try {
    return readRunnerUse(textOf(url), url);
  } catch {
    // Loading it reports the fault.
    return NO_USE;
  }
});

/** A module's spies. */
export function spiesIn(url: string): RunnerUse["spies"] {
  return isTestCode(url) && MAY_SPY.test(textOf(url)) ? runnerUseOf(url).spies : [];
}

/** Whether a module may mock another. An entry is not parsed, since hoisting does it no harm. */
export const mocksModules: (url: string) => boolean = cached((url) => {
  const text = textOf(url);
  const mayMock = /\bmockModule\b/.test(text) || (NAMES_RUNNER.test(text) && MAY_MOCK.test(text));
  return mayMock && (entries.has(url) || !!runnerUseOf(url).mock);
});

/** Whether a module may export what it gets from an import. */
export function mayReexport({ kind }: Edge, from: string): boolean {
  return kind === "static" && /\bexport\s*[{*]/.test(textOf(from));
}

/** The project's modules that these lead to, with themselves. */
export function reachOf(
  starts: Iterable<string>,
  follows: (edge: Edge, from: string) => boolean,
): Set<string> {
  const reached = new Set([...starts].filter(isSource));
  for (const from of reached) {
    for (const edge of edgesOf(from)) {
      if (follows(edge, from) && isSource(edge.url)) reached.add(edge.url);
    }
  }
  return reached;
}

/** Gets the texts that may not be read. A module in Deno's graph can be imported as text all the same. */
export async function fetchTexts(urls: string[]): Promise<void> {
  const { texts } = loader();
  await Promise.all(urls.map(async (url) => {
    if (texts.has(url) || fetching.has(url) || !isSource(url) || mayRead(url)) return;
    fetching.add(url);
    const file = await import(url, { with: { type: "text" } }).catch(() => {});
    texts.set(url, file?.default ?? "");
    fetching.delete(url);
    await fetchTexts(edgesOf(url).map((edge) => edge.url));
  }));
}

/** The exports that are written so plainly that the parser can be spared. */
const plainExportsOf = cached((url) => {
  const text = textOf(url);
  // In TypeScript, a list of local names may hold types.
  const listed = [...text.matchAll(LIST)].filter(([, , from]) => from || !/tsx?$/.test(url))
    .flatMap(([, list]) => list!.split(",")).map((each) => each.trim().replace(/^\S+ as /, ""));
  return new Set([...listed, ...[...text.matchAll(DECLARED)].map(([, name]) => name)]);
});
const cachedOutline = cached(outlineOf);

/** Whether an ES module exports a value of this name. It is true if that cannot be seen. */
export function mayExport(start: string, name: string): boolean {
  const reached = new Set([start]);
  for (const url of reached) {
    const text = textOf(url);
    if (!text || !/\.(m?[jt]s|[jt]sx)$/.test(url) || plainExportsOf(url).has(name)) return true;
    if (url !== start && !isProject(url)) return true;
    if (!text.includes(name) && !/\bexport\s*\*/.test(text)) continue;
    const { exports, stars } = cachedOutline(url);
    if (exports.has(name)) return true;
    stars.forEach((star) => reached.add(star));
  }
  return false;
}

/** With `detect-cjs`, which `--init` turns on, a package that names no type counts too. */
const isCommonJsFolder: (folder: string) => boolean = cached((folder) => {
  const manifest = textOf(`${folder}package.json`);
  if (manifest) return !/"type"\s*:\s*"module"/.test(manifest);
  const parent = new URL("..", folder).href;
  return parent === folder ? !mayRead(Deno.mainModule) : isCommonJsFolder(parent);
});

/** Whether Deno may keep a module from the load hook, until it has compiled it. */
export function isHidden(url: string): boolean {
  return isCommonJsFolder(url.replace(/[^/]*$/, ""));
}
