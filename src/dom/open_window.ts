import { builtin } from "../fakes/runtime.ts";
import { Error, live, Object, Set, String } from "../runtime/globals.ts";
import { urlOfPath } from "../runtime/paths.ts";
import type { ProjectSettings } from "../runtime/protocol.ts";
import type { Dom } from "./dom_type.ts";
import { shareBuiltIns } from "./realm.ts";
import { requireJsdom } from "./require_jsdom.ts";

type DomName = "jsdom" | "happy-dom";

/** Which copy of the DOM's package is loaded, and how its window is made. */
export interface Opening {
  /** The ways to the package from the project's root, in order. Each name depends on the next. */
  routes: string[][];
  /** The page's address, unless the project's options give one. */
  url: string;
  /** Whether an error of jsdom's own is printed as an error, and not as its text. */
  printsErrors: boolean;
  /** Whether happy-dom throws a listener's error to whoever dispatched the event. */
  throwsToDispatcher: boolean;
}

/** The file of the last package, where each is a dependency of the one before it. */
function locate(start: string, names: string[]): string | undefined {
  try {
    const path = names.reduce(
      (from, name) => builtin("module").createRequire(from).resolve(name),
      start,
    );
    // With no such folder, Deno answers with any version that happens to be in its cache.
    return path.includes("node_modules") ? path : undefined;
  } catch (error) {
    if ((error as { code?: string }).code !== "MODULE_NOT_FOUND") throw error;
  }
}

async function load(
  name: DomName,
  { root, domFrom }: ProjectSettings,
  routes: string[][],
): Promise<Dom> {
  let path = domFrom && locate(domFrom, [name]);
  for (const route of routes) path ||= locate(`${root}package.json`, route);
  if (path && name === "jsdom") return requireJsdom(path);
  if (path) return await import(urlOfPath(path));
  // With no node_modules folder, the import map names it.
  let url: string;
  try {
    // From this module, the map of a checkout of Rhum would answer before the project's.
    url =
      (await import(`data:text/javascript,export default import.meta.resolve("${name}")`)).default;
  } catch {
    throw new Error(
      `Cannot use the "dom" setting: ${name} is not installed. ` +
        `Run "npm install --save-dev ${name}" or "deno add --dev npm:${name}".`,
    );
  }
  const isFile = name === "jsdom" && url.startsWith("file:");
  return isFile ? requireJsdom(builtin("url").fileURLToPath(url)) : await import(url);
}

/** These came with jsdom 16 and happy-dom 13. An older window cannot be made global. */
function refuseOld(name: DomName, dom: Dom): void {
  if (name === "jsdom" ? dom.JSDOM?.prototype.getInternalVMContext : dom.Browser) return;
  throw new Error(
    `Cannot use the "dom" setting: this version of ${name} is too old. ` +
      `Install version 20 or later, as with "npm install --save-dev ${name}@latest".`,
  );
}

/** jsdom's options for a user agent, which moved when jsdom dropped its `ResourceLoader`. */
function asUserAgent({ ResourceLoader }: Dom, userAgent: unknown): object {
  if (typeof userAgent !== "string") return {};
  return { resources: ResourceLoader ? new ResourceLoader({ userAgent }) : { userAgent } };
}

function openJsdom(library: Dom, given: Dom, printsErrors: boolean): Dom {
  const { JSDOM, VirtualConsole, CookieJar } = library;
  const { html = "<!DOCTYPE html>", userAgent, cookieJar, ...others } = given;
  const virtualConsole = new VirtualConsole();
  if (virtualConsole.forwardTo) {
    virtualConsole.forwardTo(live.console, printsErrors ? { jsdomErrors: "none" } : {});
  } else virtualConsole.sendTo(live.console, { omitJSDOMErrors: printsErrors });
  if (printsErrors) virtualConsole.on("jsdomError", (error: unknown) => live.console.error(error));
  const options = {
    virtualConsole,
    pretendToBeVisual: true,
    runScripts: "dangerously",
    cookieJar: cookieJar ? new CookieJar() : undefined,
    ...asUserAgent(library, userAgent),
    ...others,
  };
  const jsdom = new JSDOM(html, options);
  // A window that runs no script has no realm of its own.
  if (options.runScripts) shareBuiltIns(jsdom);
  return Object.assign(jsdom.window, { jsdom });
}

/** Loads the project's own copy of the DOM package, and opens an empty page in it. */
export async function openWindow(project: ProjectSettings, opening: Opening): Promise<Dom> {
  const name = project.dom as DomName;
  const options: Dom = { url: opening.url, ...project.domOptions };
  try {
    const dom = await load(name, project, opening.routes);
    refuseOld(name, dom);
    if (name === "jsdom") return openJsdom(dom, options, opening.printsErrors);
    const settings = opening.throwsToDispatcher ? { errorCapture: "disabled" } : {};
    return new dom.GlobalWindow({
      ...options,
      console: live.console,
      settings: { ...options.settings, ...settings },
    });
  } catch (cause) {
    const kind = /Requires (\w+) access/.exec(String(cause))?.[1];
    if (!kind) throw cause;
    const flags = [...new Set(["read", "env", kind])].map((each) => `--allow-${each}`).join(" ");
    throw new Error(`Cannot load ${name}: it needs permissions. Run with ${flags}.`, { cause });
  }
}
