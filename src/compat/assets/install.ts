import { loader, mayRead } from "../../fakes/modules/loader.ts";
import { builtin } from "../../fakes/runtime.ts";
import { Deno, Map, Proxy, Reflect, URL } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";
import { sourceText } from "../../runtime/source_text.ts";
import { addressOf, behindStub, standInKind, standInSource } from "../../runtime/stand_ins.ts";

function read(url: string): string | undefined {
  try {
    if (mayRead(url)) return sourceText(Deno.readFileSync(new URL(url)));
  } catch {
    // Deno reports it, when the stand-in imports the file.
  }
}

/** `require()` takes a file of an unknown extension for a script, and passes no module hook. */
function serveRequire(root: string): void {
  type Load = (module: { exports: unknown }, path: string) => void;
  const loaders: Record<string, Load> = Reflect.get(builtin("module"), "_extensions");
  const loadScript = loaders[".js"]!;
  loaders[".js"] = function (module, path): void {
    const url = /\.[cm]?js$/.test(path) ? "" : urlOfPath(path);
    const kind = standInKind(url);
    if (kind === "url") module.exports = addressOf(url, root);
    else if (kind === "classes") {
      module.exports = new Proxy({}, {
        get: (target, key) =>
          typeof key === "string" && key !== "__esModule" && !(key in target)
            ? key
            : Reflect.get(target, key),
      });
    } else if (kind !== "style") loadScript.call(this, module, path);
  };
}

/** Serves stand-ins for styles, images, fonts, and JSON that is imported with no attribute. */
export function installAssets({ root }: ProjectSettings): void {
  const standIns = new Map<string, string>();
  loader().use((request) => {
    const url = behindStub(request.url);
    // A stub holds a stand-in already, and it needed no permission to make.
    if (url !== request.url && !request.isJson && standInKind(url) && !mayRead(url)) return;
    if (request.isJson || !standInKind(url)) {
      // A test may have written a module that was missing when its stub was made.
      const isStale = url !== request.url && (request.isJson || read(url) !== undefined);
      return isStale ? url : undefined;
    }
    if (!standIns.has(url)) {
      const source = (): string => standInSource(url, root, read);
      standIns.set(url, loader().generate(url.replace(/.*\//, ""), { source }));
    }
    return standIns.get(url);
  });
  serveRequire(root);
}
