import { readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { urlOfPath } from "../../runtime/paths.ts";
import type { Bundler } from "./bundler.ts";

const TYPES = new Map<string, string>(
  `text/javascript js mjs cjs; text/css css; text/html html htm; text/plain txt md ts tsx jsx;
  text/csv csv; text/vtt vtt; application/json json; application/wasm wasm; application/xml xml;
  application/pdf pdf; image/svg+xml svg; image/png png apng; image/jpeg jpg jpeg; image/gif gif;
  image/webp webp; image/avif avif; image/x-icon ico; font/woff woff; font/woff2 woff2; font/ttf ttf;
  font/otf otf; video/mp4 mp4; video/webm webm; audio/mpeg mp3; audio/wav wav; audio/ogg ogg`
    .split(/;\s+/).map((entry) => entry.split(" "))
    .flatMap(([type, ...endings]) => endings.map((ending) => [`.${ending}`, type!] as const)),
);

/** The content type of a file. */
export function typeOf(path: string): string {
  const type = TYPES.get(extname(path).toLowerCase()) ?? "application/octet-stream";
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

/** The files that the bundles name by URL, which are all that a page may have from the disk. */
export class NamedFiles {
  readonly #bundler: Bundler;
  /** The path of each script's bundle. */
  readonly #scripts = new Map<string, Promise<string>>();

  constructor(bundler: Bundler) {
    this.#bundler = bundler;
  }

  /**
   * The file to send for one that was asked for, if that is named and exists.
   * @param isRun Whether the browser means to run it, as for a worker. It then gets a bundle.
   */
  async find(path: string, isRun: boolean): Promise<string | undefined> {
    if (!this.#bundler.named.has(path)) return;
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new Error("No such file.");
    // A classic script must keep its globals, which a bundle may rename or hide.
    const isReady = (): boolean =>
      /\.[cm]?js$/.test(path) && !/\bimport\b|\bfrom\s*["']/.test(readFileSync(path, "utf8"));
    if (!isRun || isReady()) return path;
    if (!this.#scripts.has(path)) {
      this.#scripts.set(path, this.#bundler.take(urlOfPath(path)));
    }
    return await this.#scripts.get(path);
  }
}
