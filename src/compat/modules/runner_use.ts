// What a module does with `vi` or `jest` that must be known before its imports are linked.

import { Map, RegExp } from "../../runtime/globals.ts";
import { type Node, walk } from "../../runtime/syntax_tree.ts";
import { keyOf, type Origin, Origins, outermost, textIn } from "./origins.ts";

/** A call of `spyOn` or `replaceProperty` on what may be a module's exports. */
export interface Spy {
  /** It is unset if the object cannot be traced to an import. */
  specifier?: string;
  /** Whether the object is that module's default export, and not its namespace. */
  isDefault?: boolean;
  /** The member's name, or `*` if that is computed. */
  name: string;
}

/** What a module does. */
export interface RunnerUse {
  /** The first of its calls that mock or unmock a module, such as `vi.mock`. */
  mock?: string;
  spies: Spy[];
  /** The namespaces that it hands on, by their specifiers, and whether each came from `require`. */
  escapes: Map<string, boolean>;
}

const RUNNER = "vi|vitest|jest";
const MOCKERS = "(do|dont|set|un|doUn|deepUn)?[mM]ock|unstable_(un)?mockModule";
const MOCKER = new RegExp(`^(${MOCKERS})$`);
const SPIER = /^(spyOn|replaceProperty)$/;

/** A text that lacks this cannot reach the runner's object by its name. */
export const NAMES_RUNNER: RegExp = new RegExp(`\\b(${RUNNER})\\b`);
/** A text that lacks this calls no member of it that mocks a module. */
export const MAY_MOCK: RegExp = new RegExp(`\\b(${MOCKERS})["'\\]]*\\s*[(<]`);
/** A text that lacks this spies on nothing. */
export const MAY_SPY: RegExp = /\b(spyOn|replaceProperty)\b/;

/** The name of a member of `vi` or `jest`, such as `vi.mock`, if `names` matches its last part. */
export function runnerMember({ path }: Origin, names: RegExp): string | undefined {
  const [owner = "", name = ""] = path.slice(-2);
  if (new RegExp(`^(${RUNNER})$`).test(owner) && names.test(name)) return `${owner}.${name}`;
}

function spiesOf({ arguments: [object, key] }: Node, origins: Origins): Spy[] {
  const name = textIn(key) ?? "*";
  return (object ? origins.of(object) : []).flatMap(({ from, path }): Spy[] => {
    if (from === "" || path.at(-1) === "prototype") return [];
    const isWhole = from && (path.length === 0 || `${path}` === "default");
    return [isWhole ? { specifier: from, isDefault: path.length > 0, name } : { name }];
  });
}

/** Whether a value goes where `Origins` cannot follow it. */
function isHandedOn(expression: Node): boolean {
  const node = outermost(expression);
  const { parent } = node;
  if (parent.type === "VariableDeclarator") return parent.parent.parent.type.startsWith("Export");
  if (parent.type === "AssignmentExpression") return parent.left.type === "MemberExpression";
  if (parent.type === "MemberExpression") return keyOf(parent) === "then";
  return !/^(TS|ExpressionStatement)/.test(parent.type) && parent.callee !== node;
}

/** Reads a module with Deno's parser. It throws for a syntax error. */
export function readRunnerUse(text: string, url: string): RunnerUse {
  const use: RunnerUse = { spies: [], escapes: new Map() };
  const origins = new Origins();
  const [calls, loads] = [[] as Node[], [] as Node[]];
  walk(text, url, {
    ...origins.visitor,
    CallExpression: (node) => calls.push(node),
    ImportExpression: (node) => loads.push(node),
    ExportAllDeclaration: ({ exported, source }) =>
      exported && use.escapes.set(source.value, false),
    "Program:exit"(): void {
      for (const call of calls) {
        for (const callee of origins.of(call.callee)) {
          const name = callee.path.at(-1) ?? "";
          use.mock ??= name === "mockModule" ? name : runnerMember(callee, MOCKER);
          if (SPIER.test(name)) use.spies.push(...spiesOf(call, origins));
        }
      }
      for (const node of [...origins.uses, ...loads, ...calls].filter(isHandedOn)) {
        for (const { from, path, isRequired = false } of origins.of(node)) {
          if (from && path.length === 0) use.escapes.set(from, isRequired);
        }
      }
    },
  });
  return use;
}
