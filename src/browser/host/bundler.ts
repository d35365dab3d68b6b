import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ownModule } from "../../runtime/own_source.ts";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import type { BundleSettings, Job, Outcome } from "../bundling/job.ts";
import { runDeno } from "../bundling/run_deno.ts";

/** The first files can start while the rest are bundled. */
const BATCH = 50;
const APART_FROM_PROJECT = ["--no-config", "--no-lock", "--node-modules-dir=none"];

/** Bundles test files for the browser, each with all that it imports. */
export class Bundler {
  /** The paths of the files that its bundles name by URL. */
  readonly named: Set<string> = new Set();
  readonly #folder: string;
  readonly #settings: BundleSettings;
  /** The path of each file's bundle, by the file's URL. One that has none is bundled alone. */
  readonly #prepared = new Map<string, Promise<string | undefined>>();
  #running: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(folder: string, settings: BundleSettings) {
    this.#folder = folder;
    this.#settings = settings;
  }

  /** Starts on these files. One process for many takes little longer than for one. */
  prepare(urls: string[]): void {
    for (let start = 0; start < urls.length; start += BATCH) {
      const batch = urls.slice(start, start + BATCH);
      const paths = this.#bundle(batch).catch(() => []);
      batch.forEach((url, i) => this.#prepared.set(url, paths.then((all) => all[i])));
    }
  }

  /** The path of a file's bundle. */
  async take(url: string): Promise<string> {
    const prepared = this.#prepared.get(url);
    this.#prepared.delete(url);
    return await prepared ?? (await this.#bundle([url]))[0]!;
  }

  /** Waits for the process that is running, and starts no other. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#running;
  }

  #bundle(entries: string[]): Promise<string[]> {
    const paths = this.#running.then(() => this.#runJob(entries));
    this.#running = paths.catch(() => {});
    return paths;
  }

  async #runJob(entries: string[]): Promise<string[]> {
    if (this.#isClosed) throw new Error("The run has ended.");
    const folder = mkdtempSync(join(this.#folder, "bundles"));
    const path = join(folder, "job.json");
    writeFileSync(path, JSON.stringify({ ...this.#settings, entries, folder } satisfies Job));
    const program = ownModule("browser/bundling/main");
    const outcome: Outcome = JSON.parse(
      await runDeno(["run", "--quiet", "--allow-all", ...APART_FROM_PROJECT, program, path]),
    );
    if ("error" in outcome) throw new Error(`Cannot bundle the file:\n${outcome.error}`);
    outcome.named.forEach((file) => this.named.add(file));
    return entries.map((_, i) => join(folder, `${i}.js`));
  }
}

/** The URL of a source that a bundle's map names. */
export function sourceUrl(source: string, bundle: string): string {
  const url = source.replace(/^remote:/, "");
  const whole = /^[a-z]{2,}:/.test(url) ? url : new URL(url, urlOfPath(bundle)).href;
  // esbuild encodes other characters than Deno does.
  return whole.startsWith("file:")
    ? urlOfPath(fileURLToPath(whole)) + new URL(whole).search
    : whole;
}
