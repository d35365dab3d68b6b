// Packages that come with Vitest. They are the user's to install, and are loaded when first used.

import { addMatcher, Assertion } from "../../expect/assertion.ts";
import { manner } from "../../expect/manner.ts";
import type { Chain, Verdict } from "../../expect/verdict.ts";
import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { Error, Map, Object, Proxy, Reflect } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { locatePackage } from "./locate_packages.ts";
import { defineValue } from "../../scope/patcher.ts";
import { currentScope } from "../../scope/scope.ts";
import type { Callable, Fields } from "../../values/kinds.ts";
import { SPY_PROPERTIES } from "../matchers/spy_words.ts";
import { runnerOptions } from "../options.ts";

/** The words with which a chain of chai's may start. */
const CHAI_WORDS = `to be been is that which and has have with at of same but does still also deep
  nested own ordered any all a an include includes contain contains ok true false null undefined NaN
  exist exists empty equal equals eq eql eqls above gt greaterThan least gte below lt lessThan most
  lte within instanceof instanceOf property ownProperty haveOwnProperty length lengthOf match matches
  string keys key throw throws respondTo satisfy satisfies closeTo approximately members oneOf
  containSubset finite frozen sealed extensible`.split(/\s+/);

const CHECKS_WHEN_READ =
  /^(ok|true|false|null|undefined|NaN|exists?|empty|finite|frozen|sealed|extensible|called(Once|Twice|Thrice)?)$/;
/** The name of the matcher that runs such a chain later. */
const CHAIN = "chai";

/** Those that have been loaded, by name. */
export const loadedPackages: Map<string, Fields> = new Map();

function load(name: string): Fields {
  if (!loadedPackages.has(name)) {
    if (inBrowser) throw new Error(`Cannot load ${name}. Run \`npm install --save-dev ${name}\`.`);
    const path = locatePackage(name, commandSettings().project!.root);
    loadedPackages.set(name, builtin("module").createRequire(path)(path));
    const { chaiConfig } = runnerOptions();
    if (name === "chai" && chaiConfig) Object.assign(loadedPackages.get(name)!.config!, chaiConfig);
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
    if (name in prototype || [...CHAI_WORDS, CHAIN, "not", "resolves", "rejects"].includes(name)) {
      continue;
    }
    const share = function (this: { __flags: Fields }, ...args: unknown[]): unknown {
      const { object, negate } = this.__flags;
      // The chain was counted as it started.
      const scope = currentScope();
      if (scope && !manner.countsSubjects) scope.assertions--;
      const assertion = new Assertion(object, !!negate, "", undefined);
      const member = Reflect.get(assertion, name);
      return Object.hasOwn(SPY_PROPERTIES, name) ? this : member.apply(assertion, args);
    };
    if (!Object.hasOwn(SPY_PROPERTIES, name)) defineValue(prototype, name, share);
    else Object.defineProperty(prototype, name, { get: share, configurable: true });
  }
}

function chaiExpect(received: unknown, isNot: boolean, message?: string): Fields {
  const start = (load("chai").expect as Callable)(received, message);
  shareMatchers(Object.getPrototypeOf(start));
  return isNot ? start.not : start;
}

/** The matcher that runs a chain of chai's words. With no arguments, the last word is only read. */
function judgeChain(this: Chain, received: unknown, words: string[], args?: unknown[]): Verdict {
  const { isNot } = this;
  try {
    const chain = words.slice(0, -1)
      .reduce((chain, word) => chain[word] as Fields, chaiExpect(received, isNot));
    const last = chain[words.at(-1)!];
    if (args) Reflect.apply(last as Callable, chain, args);
    return { pass: !isNot, message: () => "" };
  } catch (error) {
    return { pass: isNot, message: () => (error as Error).message };
  }
}

/** After `resolves`, `rejects`, `soft` or `poll`, the words are collected up to the one that checks. */
function collectWords(assertion: Assertion, words: string[]): unknown {
  const judge = (args?: unknown[]): unknown =>
    Reflect.get(assertion, CHAIN).call(assertion, words, args);
  if (CHECKS_WHEN_READ.test(words.at(-1)!)) return judge();
  return new Proxy(() => {}, {
    apply: (_, __, args) => judge(args),
    get: (_, word) =>
      typeof word === "symbol" || word === "then"
        ? undefined
        : collectWords(assertion, [...words, word]),
  });
}

function startChain(assertion: Assertion, word: string): unknown {
  const { received, isNot, promise, modifiers } = assertion;
  if (promise || modifiers?.isSoft || modifiers?.poll) return collectWords(assertion, [word]);
  const scope = currentScope();
  if (scope && !manner.countsSubjects) scope.assertions++;
  const chain = chaiExpect(received, isNot, modifiers?.message);
  const next = chain[word];
  // A method must be called on chai's assertion, not on ours.
  if (typeof next !== "function") return next;
  return new Proxy(next, {
    apply: (method, _, args) => Reflect.apply(method as Callable, chain, args),
  });
}

/** Lets `expect(value)` go on with chai's words, as in `.to.equal(1)`. */
export function addChaiWords(): void {
  addMatcher(CHAIN, judgeChain);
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
