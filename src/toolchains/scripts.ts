// Turns compiled modules into the scripts that isolates evaluate.

import { realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { urlOfPath } from "../runtime/paths.ts";
import type { Opening, Script, ScriptProfile } from "../runtime/suite.ts";

/** The part of a source map that Rhum reads. */
export interface SourceMap {
  mappings: string;
  sources: (string | null)[];
  sourceRoot?: string;
  names?: string[];
}

/** A module as its compiler left it. */
export interface Compiled {
  /** Its source file, or the id of a virtual module. */
  path: string;
  /** What its compiler knows it by, if that is more than its path. */
  id?: string;
  /** The start of a function, on one line, up to its opening brace. An ES module has none. */
  head?: string;
  body: string;
  /** From `body` to the source. "unchanged" says that `body` is the file's own text. */
  map: SourceMap | "unchanged" | undefined;
}

/** Where in a script its module is. */
export interface Origin {
  id: string;
  start: number;
  end: number;
}

function carrierOf(file: string): string {
  return `await 0;\n//# sourceMappingURL=${file}.map\n`;
}

function holds(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

function withRealPath(path: string): string[] {
  try {
    return [resolve(path), realpathSync(path)];
  } catch {
    return [resolve(path)];
  }
}

/** The scripts of one run. */
export class Scripts {
  readonly #folder: string;
  readonly #allowed: string[] | "all";
  readonly #denied: string[];
  readonly #origins = new Map<string, Origin>();
  readonly #made = new Map<string, Script>();
  #count = 0;

  constructor({ folder, reads }: Pick<Opening, "folder" | "reads">) {
    this.#folder = folder;
    this.#allowed = reads.allowed === "all" ? "all" : reads.allowed.flatMap(withRealPath);
    this.#denied = reads.denied.flatMap(withRealPath);
  }

  /** Throws as Deno would, unless tests may read this file. A link must also lead to one that they may. */
  checkRead(path: string): void {
    const allowed = this.#allowed;
    if (allowed === "all" && this.#denied.length === 0) return;
    const forbidden = withRealPath(path).find((each) =>
      this.#denied.some((folder) => holds(folder, each)) ||
      (allowed !== "all" && !allowed.some((folder) => holds(folder, each)))
    );
    if (!forbidden) return;
    const message = `Requires read access to "${forbidden}", run again with the --allow-read flag`;
    throw Object.assign(new Error(message), { name: "NotCapable" });
  }

  /**
   * Makes the script of a module. Deno applies a source map only to a module that it has loaded, so a
   * mapped script is named after a module that carries nothing but its map.
   */
  add(compiled: Compiled): Script {
    const { path, id = path, head, body, map } = compiled;
    const key = JSON.stringify([id, head, body, map === "unchanged" || map?.mappings]);
    // Under `--watch`, most modules are compiled to the same code for each run.
    const script = this.#made.get(key) ?? this.#make(compiled);
    this.#made.set(key, script);
    const start = head ? head.length + 2 : 1;
    this.#origins.set(urlOfPath(script.name), { id, start, end: start + body.length });
    return script;
  }

  /** Each profile with its module, if it is that of a script. A map's carrier has the same URL, and is left out. */
  withOrigins(profiles: ScriptProfile[]): [ScriptProfile, Origin | undefined][] {
    const isCarrier = ({ url, functions }: ScriptProfile): boolean =>
      url.startsWith(urlOfPath(this.#folder)) &&
      functions[0]?.ranges[0]?.endOffset === carrierOf(basename(url)).length;
    return profiles.filter((each) => !isCarrier(each))
      .map((each) => [each, this.#origins.get(each.url)]);
  }

  #make({ path, head, body, map }: Compiled): Script {
    const text = `\n${body.replace(/^#!/, "//")}\n`;
    const code = head ? `(${head}${text}})` : text;
    if (map === "unchanged") return { code, name: path, isMapped: false };
    const file = `script${this.#count++}.mjs`;
    const name = join(this.#folder, file);
    if (!map?.mappings) {
      return { code, name: isAbsolute(path) ? `${path}.compiled` : name, isMapped: false };
    }
    const sources = map.sources.map((source) =>
      source?.startsWith("file:")
        ? source
        : urlOfPath(source ? resolve(dirname(path), map.sourceRoot ?? "", source) : path)
    );
    const shifted = { version: 3, sources, names: map.names ?? [], mappings: `;${map.mappings}` };
    writeFileSync(`${name}.map`, JSON.stringify(shifted));
    writeFileSync(name, carrierOf(file));
    return { code, name, isMapped: true };
  }
}
