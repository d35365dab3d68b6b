// Rewrites a test file so that its mocks are made before its imports are loaded. Each import becomes
// an `import()` in a prologue on the first line, and each use of a binding reads its namespace, so
// that it stays live. A statement that must run first becomes a function, which JavaScript hoists.

import { Map, Object } from "../../../runtime/globals.ts";
import { MODULE_MOCKS_KEY } from "../../../runtime/protocol.ts";
import { importedName, nameIn, type Node, walk } from "../../../runtime/syntax_tree.ts";
import type { Origin } from "../module_syntax.ts";
import { memberOf, text, useAs } from "./binding_reads.ts";
import { References } from "./references.ts";
import { callsFirst, type Runner, RunnerCalls } from "./runner_calls.ts";
import { applyEdits, type Edit } from "./source_edits.ts";

/** The functions whose top-level calls are moved ahead of the imports. */
export const HOISTED: readonly string[] = ["mockModule", "hoisted"];

/** What the rewrite must know of the file's imports. */
export interface Surroundings {
  /** Whether a specifier is one of Rhum's, whose import stays static. */
  isOwn(specifier: string): boolean;
  /** Which exports of another module are Rhum's own, by their names there. */
  ownExportsOf(specifier: string): Map<string, Origin>;
  /** What an `export *` stands for: the names that can be listed, and the packages that give the rest. */
  starOf?(specifier: string): { names: string[]; packages: string[] } | undefined;
  /** Whether a re-export must stay as it is, since a copy would miss an assignment. */
  isVariable?(specifier: string): boolean;
  /** Under `compat`, the object whose methods mock modules. */
  runner?: Runner;
}

class Rewrite {
  readonly edits: Edit[] = [];
  /** Edits that follow all others at the same place. */
  readonly appended: Edit[] = [];
  readonly references = new References();
  readonly dynamicImports: Node[] = [];
  readonly #prologue = { first: "", hoisted: "", imports: "" };
  /** The name under which Rhum exports each of its bindings, or `*`. */
  readonly #own = new Map<string, string>();
  /** The expression that reads each other binding. */
  readonly #reads = new Map<string, string>();
  /** Each use of `mockModule` or `hoisted` as a callee, and which it is. */
  readonly #callees = new Map<Node, string>();
  #count = 0;
  #runnerCalls?: RunnerCalls;

  constructor(private readonly source: string, private readonly surroundings: Surroundings) {}

  finish(program: Node): void {
    for (const node of program.body) {
      if (node.source && !node.phase) this.#moveImport(node);
    }
    const uses = this.references.free((name) => this.#own.has(name) || this.#reads.has(name));
    for (const node of uses) {
      if (this.#own.has(node.name)) this.#noteCallee(node);
      else if (node.parent.type !== "ExportSpecifier") {
        this.edits.push(useAs(node, this.#reads.get(node.name)!, "__rhum.first"));
      }
    }
    const { runner } = this.surroundings;
    const calls = this.#runnerCalls = runner &&
      new RunnerCalls(runner, this.references, this.#own, (name) => this.#reads.has(name));
    calls?.hoisted.forEach((name, callee) => this.#callees.set(callee, name));
    for (const { parent, range: [start] } of this.dynamicImports) {
      const takesSpecifier = this.#callees.get(parent.callee) === "mockModule" ||
        calls?.takesSpecifier(parent.callee);
      const isSpecifier = takesSpecifier && parent.arguments[0].range[0] === start;
      this.edits.push([
        start,
        start + "import".length,
        isSpecifier ? "__rhum.first" : "__rhum.import",
      ]);
    }
    for (const node of program.body) {
      if (node.type === "ExportNamedDeclaration" && !node.source) this.#exportCopies(node);
      this.#hoist(node);
      for (const call of calls?.nestedIn(node) ?? []) this.#hoistNested(call, program);
    }

    const { first, hoisted, imports } = this.#prologue;
    const mocks = `globalThis[Symbol.for(${text(MODULE_MOCKS_KEY)})]`;
    const start = `const __rhum = ${mocks}.enterFile(import.meta.url, (s, o) => import(s, o));`;
    const shebang = /^#!.*/.exec(this.source)?.[0].length ?? 0;
    this.edits.unshift([0, shebang, `${first}${start}${hoisted}__rhum.endHoisting();${imports}`]);
  }

  /** Turns an import or a re-export into a line of the prologue. */
  #moveImport(node: Node): void {
    const specifier: string = node.source.value;
    let taken: [name: string, local: string][] = (node.specifiers ?? []).map((each: Node) => [
      importedName(each),
      nameIn(each.exported ?? each.local),
    ]);
    const isImport = node.type === "ImportDeclaration";
    if (this.surroundings.isOwn(specifier)) {
      return taken.forEach(([name, local]) => isImport && this.#own.set(local, name));
    }
    // A module that re-exports Rhum may also import what is mocked, so Rhum is imported directly.
    if (isImport && taken.some(([name]) => HOISTED.includes(name))) {
      const origins = this.surroundings.ownExportsOf(specifier);
      taken = taken.filter(([name, local]) => {
        const own = origins.get(name);
        if (!own) return true;
        this.#own.set(local, own.name);
        this.#prologue.first += `import { ${text(own.name)} as ${local} } from ${text(own.url)};`;
      });
    }
    if (!isImport && this.surroundings.isVariable?.(specifier)) return;
    if (node.exported) taken = [["*", nameIn(node.exported)]];
    else if (node.type === "ExportAllDeclaration") {
      const star = this.surroundings.starOf?.(specifier);
      if (!star) return;
      taken = star.names.map((name) => [name, name]);
      for (const url of star.packages) this.#prologue.first += `export * from ${text(url)};`;
    }

    // Named so that an error about a use before the import tells the user which one is meant.
    const namespace = `${isImport ? taken[0]?.[1] ?? "" : ""}$import${++this.#count}`;
    const attributes = (node.attributes ?? []).map((
      each: Node,
    ) => [nameIn(each.key), each.value.value]);
    const options = attributes.length > 0 ? { with: Object.fromEntries(attributes) } : undefined;
    const names = taken.map(([name]) => name);
    const args = [specifier, options, names].map((value) => text(value) ?? "undefined");
    // The call stays where the import was, so that its errors point there.
    const link = `$hoisted${this.#count}`;
    this.#prologue.imports += `const ${namespace} = await ${link}();`;
    for (const [name, local] of taken) {
      const read = memberOf(namespace, name);
      if (isImport) this.#reads.set(local, read);
      else this.#prologue.imports += this.#exportOf(read, local);
    }
    this.edits.push([
      node.range[0],
      node.range[1],
      `;async function ${link}() { return await __rhum.link(${args}); }`,
    ]);
  }

  #exportOf(read: string, name: string): string {
    const copy = `$export${++this.#count}`;
    return `const ${copy} = ${read}; export { ${copy} as ${text(name)} };`;
  }

  /** Only a variable can be exported, so an exported import is copied into one. */
  #exportCopies(node: Node): void {
    if (!node.specifiers.some(({ local }: Node) => this.#reads.has(local.name))) return;
    const exports = node.specifiers.map(({ local, exported }: Node) => {
      const read = this.#reads.get(local.name);
      if (!read) return `export { ${local.name} as ${text(nameIn(exported))} };`;
      this.#prologue.imports += this.#exportOf(read, nameIn(exported));
    });
    this.edits.push([node.range[0], node.range[1], `${exports.join("")};`]);
  }

  #noteCallee(node: Node): void {
    let name = this.#own.get(node.name);
    if (name === "*" && node.parent.type === "MemberExpression" && !node.parent.computed) {
      name = (node = node.parent).property.name;
    }
    if (HOISTED.includes(name!)) this.#callees.set(node, name!);
  }

  /** Vitest moves a call to the top of the file from any depth, and Jest to the top of its block. */
  #hoistNested(call: Node, program: Node): void {
    const name = `$hoisted${++this.#count}`;
    if (this.surroundings.runner!.name === "jest") {
      return void this.edits.push(...this.#runnerCalls!.toTopOfBlock(call, name));
    }
    const [start, end] = call.range;
    let moved = "";
    let at = start;
    for (const edit of this.edits.toSorted((a, b) => a[0] - b[0])) {
      if (edit[0] < start || edit[1] > end) continue;
      moved += this.source.slice(at, edit[0]) + edit[2];
      at = edit[1];
      this.edits.splice(this.edits.indexOf(edit), 1);
    }
    const last = program.body.at(-1).range[1];
    this.#prologue.hoisted += `${name}();`;
    this.edits.push([start, end, "void 0"]);
    // After the last statement, its line breaks move no line that is mapped.
    this.appended.push([
      last,
      last,
      `;function ${name}() { ${moved}${this.source.slice(at, end)} }`,
    ]);
  }

  #hoist(node: Node): void {
    const statement = node.type === "ExportNamedDeclaration" ? node.declaration ?? node : node;
    const isHoisted = (value: Node): boolean => {
      const call = value?.type === "AwaitExpression" ? value.argument : value;
      return call?.type === "CallExpression" && this.#callees.has(call.callee);
    };
    const values = statement.declarations?.map(({ init }: Node) => init) ?? [statement.expression];
    if (!values.some(isHoisted)) return;
    const name = `$hoisted${++this.#count}`;
    const bound = statement.declarations ? `{ ${this.references.declaredBy(statement)} }` : "";
    const declare = bound && `${node === statement ? "" : "export "}${statement.kind} ${bound} = `;
    this.#prologue.hoisted += `${declare}await ${name}();`;
    this.edits.push([node.range[0], statement.range[0], `;async function ${name}() { `]);
    this.edits.push([node.range[1], node.range[1], `; return ${bound} }`]);
  }
}

/** The compiled text of a file, with its mocks ahead of its imports. */
export function hoistMocks(compiled: string, url: string, surroundings: Surroundings): string {
  const source = compiled.replace(/^\ufeff/, "");
  const rewrite = new Rewrite(source, surroundings);
  walk(source, "file:///compiled.mjs", {
    Identifier: (node) => rewrite.references.note(node),
    ImportExpression: (node) => rewrite.dynamicImports.push(node),
    "Program:exit": (program) => rewrite.finish(program),
  });
  return applyEdits(source, url, [...callsFirst(rewrite.edits), ...rewrite.appended]);
}
