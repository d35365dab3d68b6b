// Finds what would tie a module to its isolate, and so reach the other files in a shared one. It runs
// in a `deno test` of its own, since only that has a parser.

import { keyOf, type Origin, Origins, textIn } from "../compat/modules/origins.ts";
import { NAMES_RUNNER, readRunnerUse, runnerMember } from "../compat/modules/runner_use.ts";
import { Deno, JSON } from "../runtime/globals.ts";
import type { Suspect } from "../runtime/protocol.ts";
import { type Node, walk } from "../runtime/syntax_tree.ts";

const TIED_NAME = /^(assertSnapshot|sanitizeOnly|mockModule|resetModules)$/;
const DECLARER = /^(Deno|Rhum|[fx]?(it|describe)|test|suite|test(Plan|Suite|Case))$/;

const isFunction = ({ type }: Node): boolean => type.endsWith("FunctionExpression");
const isDeclarer = ({ from = "", path }: Origin): boolean =>
  /\brhum\b/.test(from) || path.some((name) => DECLARER.test(name));

/** Whether a call is of a function that declares tests, or is given a name and a body as one would be. */
function declares({ callee, arguments: given }: Node, origins: Origins): boolean {
  return origins.of(callee).some(isDeclarer) || given.some(isFunction) ||
    (given.length > 1 && /^(Template)?Literal$/.test(given[0].type));
}

function tieInMember(node: Node, origins: Origins): string | undefined {
  const all = origins.of(node);
  for (const origin of all) {
    const chain = origin.path.join(".").replace(/^globalThis\./, "");
    const tie = runnerMember(origin, /^isolateModules/) ??
      /^(Deno\.)?test\.(before\w+|after\w+|sanitizer)$|^(Deno\.mainModule|t\.origin)$/.exec(chain)
        ?.[0];
    if (tie) return tie;
    if (chain === "Deno.test.*") return "Deno.test";
  }
  if (!all.some(({ path }) => path.at(-1) === "only")) return;
  const { parent } = node;
  const isTable = parent.object === node && /^(each|for)$/.test(keyOf(parent));
  const isCalled = parent.callee === node && declares(parent, origins);
  if (isTable || isCalled || all.some(isDeclarer)) return "only";
}

/** Whether a property named `only` may be the option of a test. */
function isOption({ value, parent: object }: Node, origins: Origins, isTest: boolean): boolean {
  const mayBeTrue = value.type === "Literal" ? value.value === true : !!origins.of(value).length;
  if (!mayBeTrue && value.type !== "Identifier") return false;
  if (object.properties.some((each: Node) => each.key && keyOf(each) === "fn")) return true;
  if (object.parent.type === "CallExpression") return declares(object.parent, origins);
  return isTest || value.value === true;
}

function isInBlock(node: Node): boolean {
  while (node && !node.params && node.type !== "BlockStatement") node = node.parent;
  return !!node;
}

/** Why a module cannot share an isolate, in words that follow its name. */
function findTie({ url, text, isTest, isShuffled }: Suspect): string | undefined {
  const origins = new Origins();
  const [members, properties, calls] = [[] as Node[], [] as Node[], [] as Node[]];
  let used: string | undefined;
  let hasFixture = false;
  walk(text, url, {
    ...origins.visitor,
    Identifier(node): void {
      origins.visitor.Identifier(node);
      if (TIED_NAME.test(node.name)) used ??= node.name;
    },
    MemberExpression: (node) => members.push(node),
    Property: (node) => node.parent.type === "ObjectExpression" && properties.push(node),
    CallExpression: (node) => calls.push(node),
    "Program:exit"(): void {
      for (const node of [...members, ...origins.uses]) used ??= tieInMember(node, origins);
      for (const node of properties) {
        if (keyOf(node) === "only" && isOption(node, origins, isTest)) used ??= "only";
        hasFixture ||= keyOf(node) === "scope" && textIn(node.value) === "file";
      }
      // A test that loads a local module this late has set something up for it, and expects it to run anew.
      const isLate = (call: Node): boolean =>
        call.callee.name === "require" && !!textIn(call.arguments[0])?.startsWith(".") &&
        isInBlock(call);
      if (isTest && calls.some(isLate)) used ??= "require() inside a block";
    },
  });
  const { mock, spies = [] } = !used && NAMES_RUNNER.test(text) ? readRunnerUse(text, url) : {};
  if (used ?? mock) return `uses ${used ?? mock}`;
  const spy = spies.find(({ specifier, isDefault }) =>
    specifier && !(isDefault && specifier.startsWith("."))
  );
  if (spy) return `spies on the module ${spy.specifier}`;
  if (isShuffled && hasFixture) return "has a file's fixture, which --shuffle would make again";
}

/** Writes a list with the tie of each module, or `null`. */
export function writeTies(suspects: Suspect[], path: string): void {
  const ties = suspects.map((suspect) => {
    try {
      return findTie(suspect);
    } catch {
      return "could not be parsed";
    }
  });
  Deno.writeTextFileSync(path, JSON.stringify(ties));
}
