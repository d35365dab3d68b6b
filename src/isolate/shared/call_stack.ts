// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import { decodeURIComponent, Deno, Error, Object, URL } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";

/** What the stack says of the code that is running. */
export interface Caller {
  /** The URL of the module that is being evaluated, unless the stack starts in a named callback. */
  evaluating: string | undefined;
  /** The URLs of the user's and the packages' frames, innermost first. */
  urls: string[];
}

interface CallSite {
  getFunctionName(): string | null;
  getScriptNameOrSourceURL(): string | null;
}

const OWN_FOLDER = new URL(".", import.meta.url).href;

/** Reads the stack. V8's raw script names are used, since a source map may name files that never ran. */
export function readCaller(): Caller {
  const v8 = Error as unknown as { stackTraceLimit: number; prepareStackTrace: unknown };
  const { stackTraceLimit, prepareStackTrace } = v8;
  v8.stackTraceLimit = Infinity;
  v8.prepareStackTrace = (_: Error, sites: CallSite[]): CallSite[] => sites;
  const sites = new Error().stack as unknown as CallSite[];
  Object.assign(v8, { stackTraceLimit, prepareStackTrace });

  const urls: string[] = [];
  let evaluating: string | undefined;
  for (const site of sites) {
    const [given, name] = [site.getScriptNameOrSourceURL(), site.getFunctionName()];
    // A module that is kept out of coverage goes by its URL, percent-encoded.
    const script = given && /^[\w-]+%3A/.test(given) ? decodeURIComponent(given) : given;
    // Below this is the module that called require().
    if (script === "node:module" && urls.length > 0 && /_compile$/.test(name ?? "")) {
      return { evaluating: urls.at(-1), urls };
    }
    if (
      !script || script === Deno.mainModule || script.startsWith(OWN_FOLDER) ||
      /^(ext|node):/.test(script)
    ) continue;
    urls.push(/^[\w+.-]{2,}:/.test(script) ? script : urlOfPath(script));
    evaluating = name ? undefined : urls.at(-1);
  }
  return { evaluating, urls };
}
