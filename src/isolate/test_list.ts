// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

import { JSON, Map, Set } from "../runtime/globals.ts";
import type { ListedTest, Message, Selection, TagChoice } from "../runtime/messages.ts";
import type { TestNote } from "../runtime/protocol.ts";

/** A test that is being registered. */
export interface Candidate {
  name: string;
  /** The URL of its test file. */
  file: string;
  place: string;
  note: TestNote;
  only?: boolean;
  repeats?: number;
}

const { stringify } = JSON;

/** Whether a case with these tags is chosen. */
export function holds(choice: TagChoice, tags: readonly string[]): boolean {
  if (typeof choice === "string") return tags.includes(choice);
  const { operator, operands } = choice;
  if (operator === "and") return operands.every((each) => holds(each, tags));
  return operands.some((each) => holds(each, tags)) === (operator === "or");
}

/** The tests of one isolate that the command's flags choose. */
export class TestList {
  readonly #tests: ListedTest[] = [];
  /** Tests share their file, their groups and often their place, so each is sent once. */
  readonly #values = new Map<string | readonly string[], number>();
  readonly #tags = new Set<string>();
  readonly #files = new Map<
    string,
    { count: number; names: Map<string, number>; known?: Set<string> }
  >();

  constructor(private readonly selection: Selection = {}) {}

  /** Gives the test's position in the list, unless it is left out. */
  add({ name, file, place, note, only, repeats }: Candidate): number | undefined {
    const { groups, tags, stacks, failsFile } = note;
    if (!this.#files.has(file)) {
      const known = this.selection.tests?.[file]?.flatMap(({ path, ordinal, index, place }) => [
        `${ordinal} ${stringify(path)}`,
        `${index} ${place}`,
      ]);
      this.#files.set(file, { count: 0, names: new Map(), known: known && new Set(known) });
    }
    const own = this.#files.get(file)!;
    const index = own.count++;
    let isKnown = true;
    const ordinal = own.names.get(name) ?? 0;
    own.names.set(name, ordinal + 1);
    if (own.known) {
      const path = stringify(groups ? [...groups, note.name] : [name]);
      isKnown = own.known.has(`${ordinal} ${path}`) || own.known.has(`${index} ${place}`);
    }
    for (const tag of tags ?? []) this.#tags.add(tag);
    const choice = this.selection.tags;
    if (!failsFile && !(isKnown && (!choice || holds(choice, tags ?? [])))) return;
    return this.#tests.push({
      index,
      ordinal,
      repeats,
      name,
      file: this.#indexOf(file),
      place: this.#indexOf(place),
      groups: groups && this.#indexOf(groups),
      own: note.name,
      tags: tags && this.#indexOf(tags),
      stacks: stacks?.map((stack) => this.#indexOf(stack)),
      only,
      failsFile,
    }) - 1;
  }

  /** The list, as the command gets it. */
  toMessage(isolate: string): Message & { kind: "tests" } {
    const values = [...this.#values.keys()];
    return { kind: "tests", isolate, tests: this.#tests, values, tags: [...this.#tags] };
  }

  #indexOf(value: string | readonly string[]): number {
    if (!this.#values.has(value)) this.#values.set(value, this.#values.size);
    return this.#values.get(value)!;
  }
}
