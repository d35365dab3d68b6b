import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stripAnsiCode } from "@std/fmt/colors";
import { scanImports } from "../../runtime/scan_imports.ts";

/** Few enough to name on any command line. */
const BATCH = 50;

/** Bundles test files for the browser, each with all that it imports. */
export class Bundler {
  readonly #folder: string;
  readonly #flags: string[];
  /** The path of each file's bundle, by the file's URL. One that has none is bundled alone. */
  readonly #prepared = new Map<string, Promise<string | undefined>>();
  #running: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  /** @param flags Those of the user's flags that bear on resolving imports. */
  constructor(folder: string, flags: string[]) {
    this.#folder = folder;
    this.#flags = flags;
  }

  /** Starts on these files. One process for many takes little longer than for one. */
  prepare(urls: string[]): void {
    for (let start = 0; start < urls.length; start += BATCH) {
      const batch = urls.slice(start, start + BATCH);
      const paths = this.#bundle(batch).catch(() => []);
      batch.forEach((url, i) => this.#prepared.set(url, paths.then((all) => all[i])));
    }
  }

  /** The path of a file's bundle. A prepared one serves once, so that `--watch` gets a new one. */
  async take(url: string): Promise<string> {
    const prepared = this.#prepared.get(url);
    this.#prepared.delete(url);
    const path = await prepared ?? (await this.#bundle([url]))[0]!;
    const text = readFileSync(path, "utf8");
    // Scanning a large bundle takes a while, and most never mention such a module.
    const found = text.includes('"node:') && scanImports(text).imports
      .find(({ kind, specifier }) => kind === "static" && specifier.startsWith("node:"));
    if (!found) return path;
    // The bundler heads each module's code with a comment that names it.
    const importer = text.slice(0, found.start).match(/^\/\/ .*/gm)?.at(-1)?.slice(3) ?? "The file";
    throw new Error(
      `${importer} imports ${found.specifier}, which a browser lacks. ` +
        "Remove the import, or move the test to a file that Deno runs.",
    );
  }

  /** Forgets what was prepared, since the files have changed. */
  forget(): void {
    this.#prepared.clear();
  }

  /** Waits for the process that is running, and starts no other. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#running;
  }

  #bundle(urls: string[]): Promise<(string | undefined)[]> {
    const paths = this.#running.then(() => this.#runDeno(urls));
    this.#running = paths.catch(() => {});
    return paths;
  }

  async #runDeno(urls: string[]): Promise<(string | undefined)[]> {
    if (this.#isClosed) throw new Error("The run has ended.");
    const out = mkdtempSync(join(this.#folder, "bundles"));
    const args = [
      "bundle",
      "--quiet",
      "--platform=browser",
      "--sourcemap=external",
      "--keep-names",
    ];
    const { success, stderr } = await new Deno.Command(Deno.execPath(), {
      args: [...args, `--outdir=${out}`, ...urls, ...this.#flags],
    }).output();
    if (!success) {
      throw new Error(
        `Cannot bundle the file:\n${stripAnsiCode(new TextDecoder().decode(stderr)).trim()}`,
      );
    }
    const bundles = readdirSync(out, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".js.map")).map((name) => join(out, name.slice(0, -4)));
    if (urls.length === 1) return bundles;
    const byEntry = Map.groupBy(bundles, entryOf);
    return urls.map((url) => byEntry.get(url)?.length === 1 ? byEntry.get(url)![0] : undefined);
  }
}

/** The URL of a source that a bundle's map names. */
export function sourceUrl(source: string, bundle: string): string {
  return /^[a-z]{2,}:/.test(source) ? source : new URL(source, pathToFileURL(bundle)).href;
}

/** The file that a bundle was made from, which is the last that it runs. */
function entryOf(bundle: string): string {
  const { sources } = JSON.parse(readFileSync(`${bundle}.map`, "utf8"));
  return sourceUrl(sources.at(-1) ?? "", bundle);
}
