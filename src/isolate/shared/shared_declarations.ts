// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import { Map, Set } from "../../runtime/globals.ts";
import type { Change, FileDeclarations } from "../../runtime/protocol.ts";
import { readCaller } from "./call_stack.ts";

/** The declarations that apply to one test file. */
export interface FileState {
  readonly url: string;
  /** In the order in which they apply. */
  readonly changes: Set<Change>;
  /** The modules whose declarations have been replayed for it, or are pending. */
  readonly reached: Set<string>;
}

/** What the loader of files needs of the `FileDeclarations`. */
export type Declarations = Pick<
  SharedDeclarations,
  keyof FileDeclarations | "enter" | "finishLoading" | "fault"
>;

/** What one module declared as it was evaluated. */
type Declared = ({ again: () => void } | { change: Change })[];

/**
 * Records which module declared each hook, test or matcher, and replays it for each later file
 * whose imports reach that module, in the order in which an isolate of its own would evaluate them.
 */
export class SharedDeclarations implements FileDeclarations {
  /** Why the loading file cannot share the isolate. */
  fault: string | undefined;
  /** Each module's imports, in order. Without it, imports are not watched. */
  readonly #imports: Map<string, Set<string>> | undefined;
  readonly #declared = new Map<string, Declared>();
  /** Modules that the loading file imports, whose declarations are yet to be replayed. */
  readonly #pending = new Set<string>();
  /** Modules that were first imported since the file was entered. */
  readonly #fresh = new Set<string>();
  readonly #undos: (() => void)[] = [];
  #file!: FileState;
  #isLoading = false;
  #isReplaying = false;
  /** The module whose `describe` is running. Its body is run again whole, so is not recorded. */
  #declaring: string | undefined;

  constructor(watchesImports: boolean) {
    if (watchesImports) this.#imports = new Map();
  }

  /** Puts this file's matchers, testers and serializers in force, and no others. */
  enter(file: FileState, isLoading: boolean): void {
    [this.#file, this.#isLoading, this.fault] = [file, isLoading, undefined];
    this.#pending.clear();
    this.#fresh.clear();
    this.#reapply();
  }

  /** Replays the pending declarations, once its top level has run. */
  finishLoading(): void {
    this.#catchUp(this.#file.url);
    for (const url of this.#pending) this.#replay(url);
    this.#isLoading = false;
  }

  /** Notes an import, before the imported module is evaluated. */
  noteImport(importer: string, url: string): void {
    const imports = this.#imports!;
    if (!imports.has(url)) this.#fresh.add(url);
    for (const each of [importer, url]) if (!imports.has(each)) imports.set(each, new Set());
    imports.get(importer)!.add(url);
    if (this.#declared.size === 0) return;
    for (const reached of this.#inOrder(url, this.#file.reached)) {
      const declared = this.#declared.get(reached);
      if (declared && this.#isLoading) this.#pending.add(reached);
      // A module may use a matcher as it loads, so these cannot wait for their turn.
      for (const each of declared ?? []) if ("change" in each) this.#apply(each.change);
    }
  }

  declare(first: () => string | undefined, again: () => void): void {
    if (!this.#isLoading || this.#isReplaying) return void first();
    if (!this.#imports) {
      // Nothing is replayed, so the stack is read only to refuse what may not be the file's own.
      if (!first()?.startsWith(`${this.#file.url}:`)) this.#findOwner();
      return;
    }
    const outer = this.#declaring;
    const owner = this.#findOwner();
    this.#declaring = owner;
    try {
      first();
      if (owner !== outer) this.#record(owner, { again });
    } finally {
      this.#declaring = outer;
    }
  }

  change(change: Change): void {
    const owner = this.#isReplaying ? this.#declaring : this.#findOwner();
    this.#apply(change);
    if (owner !== this.#declaring) this.#record(owner, { change });
  }

  /** The module that a declaration belongs to. What should precede it is declared first. */
  #findOwner(): string | undefined {
    const { evaluating, urls } = readCaller();
    const file = this.#file.url;
    if (!this.#isLoading) return this.#fresh.has(evaluating!) ? evaluating : undefined;
    const owner = evaluating ?? (urls.includes(file) ? file : undefined);
    if (owner !== file && !(owner && this.#isImported(owner))) {
      this.fault = `Rhum cannot tell which files need what ${owner ?? urls.at(-1)} declares`;
    } else if (!this.#declaring) this.#catchUp(owner!);
    return owner;
  }

  #isImported(url: string): boolean {
    return this.#declared.has(url) || this.#inOrder(this.#file.url).includes(url);
  }

  #record(owner: string | undefined, declaration: Declared[number]): void {
    if (!owner || !this.#imports) return;
    if (!this.#declared.has(owner)) this.#declared.set(owner, []);
    this.#declared.get(owner)!.push(declaration);
    this.#file.reached.add(owner);
  }

  /** Replays the declarations of the modules that would have been evaluated before this one. */
  #catchUp(owner: string): void {
    if (this.#pending.size === 0) return;
    for (const url of this.#inOrder(this.#file.url)) {
      if (url === owner) return;
      if (this.#pending.has(url)) this.#replay(url);
    }
  }

  #replay(url: string): void {
    this.#pending.delete(url);
    this.#isReplaying = true;
    try {
      for (const each of this.#declared.get(url)!) {
        if ("change" in each) this.#apply(each.change);
        else each.again();
      }
    } finally {
      this.#isReplaying = false;
    }
  }

  /** A module and what it imports, less those in `seen`, in the order of their evaluation. */
  #inOrder(root: string, seen = new Set<string>()): string[] {
    const order: string[] = [];
    const visit = (url: string): void => {
      if (seen.has(url)) return;
      seen.add(url);
      for (const imported of this.#imports?.get(url) ?? []) visit(imported);
      order.push(url);
    };
    visit(root);
    return order;
  }

  /** Applies a change on top of the file's others, so that it overrides them. */
  #apply(change: Change): void {
    const { changes } = this.#file;
    if (changes.delete(change)) this.#reapply();
    this.#undos.push(change());
    changes.add(change);
  }

  #reapply(): void {
    while (this.#undos.length > 0) this.#undos.pop()!();
    for (const change of this.#file.changes) this.#undos.push(change());
  }
}
