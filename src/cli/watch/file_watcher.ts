// Tells which files have changed. The system's events differ from one platform to the next, and come
// for reads too, so an event only says where to look: what is on the disk decides.

import { type FSWatcher, lstatSync, readdirSync, type Stats, statSync, watch } from "node:fs";
import { dirname, join, sep } from "node:path";
import process from "node:process";
import { holds } from "../system/files.ts";
import { printError } from "../system/terminal.ts";

/** How many ms events are gathered for. An editor's atomic save is several of them. */
const SETTLE = 10;
/** How often, in ms, the files that no event tells of are looked at. */
const POLL = 200;
const SKIPPED = ["node_modules", ".git"];
/** Elsewhere one watch covers a whole tree, and on Windows a folder's own would lock its parent. */
const WATCHES_EACH_FOLDER = !["win32", "darwin"].includes(process.platform);

interface Folder {
  /** It differs for a new folder at the same path, and on some file systems after any change in it. */
  identity: string;
  entries: Set<string>;
  watcher?: FSWatcher;
}

function statOf(path: string, stat = statSync): Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    // It may not be read, or a file stands where its folder did.
    return undefined;
  }
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => !SKIPPED.includes(name))
      .map((name) => join(folder, name));
  } catch {
    // It is gone, or may not be read.
    return [];
  }
}

/** Watches whole folders, and single files outside them. */
export class FileWatcher {
  readonly #onChange: (path: string, isNew: boolean) => void;
  readonly #isExcluded: (path: string) => boolean;
  readonly #roots: string[];
  readonly #stamps = new Map<string, string>();
  readonly #folders = new Map<string, Folder>();
  readonly #stale = new Set<string>();
  readonly #polledFolders = new Set<string>();
  #polledFiles = new Set<string>();
  readonly #poll = setInterval(() => this.#look(true), POLL);
  #timer?: ReturnType<typeof setTimeout>;
  #hasWarned = false;
  #isQuiet = true;

  constructor(
    roots: string[],
    isExcluded: (path: string) => boolean,
    onChange: (path: string, isNew: boolean) => void,
  ) {
    this.#roots = [...new Set(roots)]
      .filter((root) => !roots.some((other) => other !== root && holds(other, root)));
    this.#isExcluded = isExcluded;
    this.#onChange = onChange;
    for (const root of this.#roots) this.#visit(root);
    this.#isQuiet = false;
  }

  /** Also watches this folder, from now on. */
  addRoot(path: string): void {
    if (this.#folders.has(path)) return;
    this.flush();
    this.#roots.push(path);
    this.#isQuiet = true;
    this.#visit(path);
    this.#isQuiet = false;
  }

  /** Also watches these files, which need not exist. One modified after `since` has changed already. */
  follow(paths: Iterable<string>, since: number): void {
    const before = this.#polledFiles;
    this.#polledFiles = new Set();
    for (const path of paths) {
      const isInTree = this.#folders.has(dirname(path));
      if (this.#isExcluded(path)) continue;
      if (isInTree && !statOf(path, lstatSync)?.isSymbolicLink()) continue;
      this.#polledFiles.add(path);
      if (before.has(path) || this.#stamps.has(path)) continue;
      const stats = statOf(path);
      this.#isQuiet = !stats || stats.mtimeMs < since || stats.mtimeMs > Date.now();
      this.#compare(path, stats);
      this.#isQuiet = false;
    }
  }

  /** Reports at once what the system has told of so far. */
  flush(): void {
    this.#look(false);
  }

  close(): void {
    clearInterval(this.#poll);
    clearTimeout(this.#timer);
    for (const { watcher } of this.#folders.values()) watcher?.close();
  }

  #look(polls: boolean): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const folders = new Set([...this.#stale, ...polls ? this.#polledFolders : []]);
    this.#stale.clear();
    for (const folder of folders) this.#read(folder);
    if (!polls) return;
    for (const root of this.#roots) this.#visit(root);
    for (const path of this.#polledFiles) this.#compare(path, statOf(path));
  }

  #compare(path: string, stats?: Stats): void {
    const stamp = stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : undefined;
    const old = this.#stamps.get(path);
    if (stamp === old) return;
    if (stamp) this.#stamps.set(path, stamp);
    else this.#stamps.delete(path);
    if (!this.#isQuiet) this.#onChange(path, !old);
  }

  #visit(path: string): void {
    const own = statOf(path, this.#roots.includes(path) ? statSync : lstatSync);
    const identity = own?.isDirectory() ? `${own.ino} ${own.birthtimeMs}` : undefined;
    if (this.#folders.get(path)?.identity !== identity) {
      if (identity) this.#add(path, identity);
      else this.#drop(path);
    }
    this.#compare(path, own?.isSymbolicLink() ? statOf(path) : own);
  }

  #read(path: string): void {
    const folder = this.#folders.get(path);
    if (!folder) return;
    const old = folder.entries;
    folder.entries = new Set(entriesOf(path).filter((entry) => !this.#isExcluded(entry)));
    for (const entry of new Set([...old, ...folder.entries])) this.#visit(entry);
  }

  #drop(path: string): void {
    const folder = this.#folders.get(path);
    if (!folder) return;
    folder.watcher?.close();
    this.#folders.delete(path);
    this.#polledFolders.delete(path);
    for (const entry of folder.entries) {
      this.#drop(entry);
      this.#compare(entry);
    }
  }

  #add(path: string, identity: string): void {
    const old = this.#folders.get(path);
    old?.watcher?.close();
    const folder: Folder = { identity, entries: old?.entries ?? new Set() };
    this.#folders.set(path, folder);
    if (this.#polledFolders.has(dirname(path))) this.#polledFolders.add(path);
    else if (WATCHES_EACH_FOLDER || this.#roots.includes(path)) {
      try {
        const options = { recursive: !WATCHES_EACH_FOLDER };
        folder.watcher = watch(path, options, (_, name) => this.#hear(path, name))
          .on("error", (error) => this.#fallBack(path, error));
      } catch (error) {
        this.#fallBack(path, error as Error);
      }
    }
    this.#read(path);
  }

  #hear(watched: string, name: string | null): void {
    if (name?.split(sep).some((part) => SKIPPED.includes(part))) return;
    if (WATCHES_EACH_FOLDER) this.#stale.add(watched);
    else {
      // With no name, the system has dropped events.
      const folder = name && dirname(join(watched, name));
      for (const each of folder ? [folder] : this.#folders.keys()) this.#stale.add(each);
    }
    this.#timer ??= setTimeout(() => this.flush(), SETTLE);
  }

  #fallBack(path: string, { message }: Error): void {
    for (const folder of WATCHES_EACH_FOLDER ? [path] : this.#folders.keys()) {
      this.#polledFolders.add(folder);
    }
    if (this.#hasWarned || !/ENOSPC|EMFILE|limit|too many/i.test(message)) return;
    this.#hasWarned = true;
    printError(
      `warning: The system's limit of file watches was reached at ${path}, so some folders are ` +
        "polled, which is slower. Leave large folders out with --watch-exclude, or on Linux raise " +
        "fs.inotify.max_user_watches.\n",
    );
  }
}
