// Packages that come with Vitest. They are the user's to install, and are loaded when first used.

import { Assertion } from "../../expect/assertion.ts";
import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { Error, Map, Object, Proxy, Reflect } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { locatePackage } from "../../runtime/vitest_packages.ts";
import { defineValue } from "../../scope/patcher.ts";
import { currentScope } from "../../scope/scope.ts";
import type { Callable, Fields } from "../../values/kinds.ts";
import { SPY_PROPERTIES } from "../matchers/spy_words.ts";

/** The words with which a chain of chai's may start. */
const CHAI_WORDS = `to be been is that which and has have with at of same but does still also deep
  nested own ordered any all a an include includes contain contains ok true false null undefined NaN
  exist exists empty equal equals eq eql eqls above gt greaterThan least gte below lt lessThan most
  lte within instanceof instanceOf property ownProperty haveOwnProperty length lengthOf match matches
  string keys key throw throws respondTo satisfy satisfies closeTo approximately members oneOf
  containSubset finite frozen sealed extensible`.split(/\s+/);

/** Those that have been loaded, by name. */
export const loadedPackages: Map<string, Fields> = new Map();

function load(name: string): Fields {
  if (!loadedPackages.has(name)) {
    if (inBrowser) throw new Error(`Cannot load ${name}. Run \`npm install --save-dev ${name}\`.`);
    const path = locatePackage(name, commandSettings().project!.root);
    loadedPackages.set(name, builtin("module").createRequire(path)(path));
  }
  return loadedPackages.get(name)!;
}

/** Stands for a package, or one of its exports, and loads it on first use. */
export function lazy<T>(name: string, member?: string): T {
  const real = (): Fields => member ? load(name)[member] as Fields : load(name);
  return new Proxy(() => {}, {
    apply: (_, self, args) => Reflect.apply(real() as unknown as Callable, self, args),
    get: (_, key) => real()[key],
    set: (_, key, value) => Reflect.set(real(), key, value),
  }) as T;
}

/** In Vitest the matchers are chai's methods, so they may follow its words, as in `.to.toBe(1)`. */
function shareMatchers(prototype: object): void {
  for (const name of Object.getOwnPropertyNames(Assertion.prototype)) {
    if (name in prototype || [...CHAI_WORDS, "not", "resolves", "rejects"].includes(name)) continue;
    const share = function (this: { __flags: Fields }, ...args: unknown[]): unknown {
      const { object, negate } = this.__flags;
      // The chain was counted as it started.
      const scope = currentScope();
      if (scope) scope.assertions--;
      const assertion = new Assertion(object, !!negate, "", undefined);
      const member = Reflect.get(assertion, name);
      return Object.hasOwn(SPY_PROPERTIES, name) ? this : member.apply(assertion, args);
    };
    if (!Object.hasOwn(SPY_PROPERTIES, name)) defineValue(prototype, name, share);
    else Object.defineProperty(prototype, name, { get: share, configurable: true });
  }
}

function startChain({ received, isNot, promise, modifiers }: Assertion, word: string): unknown {
  if (promise || modifiers?.isSoft || modifiers?.poll) {
    throw new Error(
      `Cannot use chai's .${word} after resolves, rejects, soft or poll. Use a matcher such as toBe().`,
    );
  }
  const scope = currentScope();
  if (scope) scope.assertions++;
  const start = (load("chai").expect as Callable)(received, modifiers?.message);
  shareMatchers(Object.getPrototypeOf(start));
  const chain = isNot ? start.not : start;
  const next = chain[word];
  // A method must be called on chai's assertion, not on ours.
  if (typeof next !== "function") return next;
  return new Proxy(next, { apply: (method, _, args) => Reflect.apply(method, chain, args) });
}

/** Lets `expect(value)` go on with chai's words, as in `.to.equal(1)`. */
export function addChaiWords(): void {
  for (const word of CHAI_WORDS) {
    Object.defineProperty(Assertion.prototype, word, {
      get(this: Assertion) {
        return startChain(this, word);
      },
      set(this: Assertion, value) {
        defineValue(this, word, value);
      },
      configurable: true,
    });
  }
}
