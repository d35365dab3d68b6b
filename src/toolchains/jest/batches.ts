// An isolate waits for each answer, and a large package makes a thousand `require` calls. So an answer
// brings all that is known for the package, and the files that it may load next are resolved ahead.

import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Batch, groupOf, type Resolved } from "../../runtime/jest_modules.ts";
import type { Scripts } from "../scripts.ts";

/** Only a guess at what will be asked. What it misses is resolved when it is. */
const LIKELY_REQUIRE = /\brequire\(["']([^"'\\\n]+)["']\)/g;

interface Group {
  /** In the order in which they were found. */
  entries: Batch["entries"];
  byPlace: Map<string, Resolved>;
  scanned: Set<string>;
}

type Resolve = (conditions: string[], from: string, name: string) => Promise<Resolved>;

/** The resolutions of one project, by their conditions and the package that they are in. */
export class Batches {
  readonly #groups = new Map<string, Group>();

  constructor(private readonly resolveOne: Resolve, private readonly scripts: Scripts) {}

  /** @param count How many of the group's entries the isolate has. */
  async resolve(conditions: string[], from: string, name: string, count: number): Promise<Batch> {
    const home = groupOf(from);
    const key = `${conditions}\0${home}`;
    if (!this.#groups.has(key)) {
      this.#groups.set(key, { entries: [], byPlace: new Map(), scanned: new Set() });
    }
    const { entries, byPlace, scanned } = this.#groups.get(key)!;
    const find = async (file: string, wanted: string): Promise<Resolved> => {
      const place = `${dirname(file)}\0${wanted}`;
      const found = byPlace.get(place) ?? await this.resolveOne(conditions, file, wanted);
      // A test may yet write a file that is missing.
      if (found.path && !byPlace.has(place)) {
        byPlace.set(place, found);
        entries.push([place, found]);
      }
      return found;
    };
    const ahead = home && conditions.includes("require") ? [from] : [];
    for (const file of ahead) {
      if (scanned.has(file)) continue;
      scanned.add(file);
      for (const [, wanted] of this.#textOf(file).matchAll(LIKELY_REQUIRE)) {
        const { path, isCore } = await find(file, wanted!);
        if (path && !isCore && groupOf(path) === home && /\.c?js$/.test(path)) ahead.push(path);
      }
    }
    return { found: await find(from, name), entries: entries.slice(count) };
  }

  #textOf(file: string): string {
    try {
      this.scripts.checkRead(file);
      return readFileSync(file, "utf8");
    } catch {
      return "";
    }
  }
}
