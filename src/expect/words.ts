// An assertion that ends in a property, as chai's may, would otherwise pass without checking anything.

import { AssertionError } from "../asserts/std.ts";
import { deno } from "../runtime/deno_core.ts";
import {
  addEventListener,
  Error,
  live,
  Object,
  Proxy,
  Reflect,
  TypeError,
} from "../runtime/globals.ts";
import { framesIn, fromCaller, placesAbove, withMessage } from "../runtime/stack.ts";
import { append, currentScope, type Scope } from "../scope/scope.ts";
import { format } from "../values/format.ts";
import type { Callable } from "../values/kinds.ts";
import { manner } from "./manner.ts";
import { track } from "./unawaited.ts";
import { type Use, useAt } from "./word_use.ts";

/** What awaiting, printing and comparing ask of any object, and fields that are set only at times. */
const PROBES =
  /^(then|catch|toJSON|inspect|asymmetricMatch|nodeType|nodeName|tagName|href|next|place|settled)$/;
/** Libraries ask many things of a function, so after a matcher only the words of a chain count. */
const CHAIN_WORD = /^(to[A-Z]\w*|not|true|false|null|undefined|NaN|ok|empty|exist|called\w*)$/;

/** Deno fires `load` once a file has been evaluated, and before its first test. */
let isLoading = typeof live.addEventListener === "function";
if (isLoading) addEventListener("load", () => isLoading = false);

/**
 * Makes it a failure to end an assertion in a word that `owner` lacks. A program may still read one
 * to see whether it exists, and gets `undefined`.
 * @param matchers The object that holds every matcher.
 * @param matcher The name of `owner`, if it is a matcher.
 */
export function refuseUnknownWords(owner: object, matchers: object, matcher?: string): void {
  const get = (target: object, word: string | symbol, receiver: unknown): unknown => {
    const isUnknown = !manner.allowsUnknownWords && typeof word === "string" && !(word in target) &&
      !PROBES.test(word) &&
      (matcher ? CHAIN_WORD : /^[a-z]\w*$/i).test(word);
    if (!isUnknown) return Reflect.get(target, word, receiver);
    const message = matcher
      ? `Cannot use .${matcher}.${word}: ${matcher} is a function. Call it, as in .${matcher}(…).`
      : `Cannot use .${word} after expect(): there is no such matcher. Check its spelling, or add ` +
        `it with expect.extend(). To ask whether it exists, write "${word}" in expect(0).`;
    const error = fromCaller(new Error(message), get);
    const scope = currentScope();
    // A set-up module may look for a matcher in order to add it.
    const mayBeAdded = !matcher && isLoading && !scope;
    // A page and Node have no parser to tell a probe from a check.
    if (!deno?.lint && !mayBeAdded) throw error;
    const [place = ""] = placesAbove(get, 2);
    const judge = (use: Use | undefined): void => {
      if (use === "probed" || (mayBeAdded && word in matchers)) return;
      if (use !== "dereferenced") throw error;
      const line = place.replace(/^.*\/|\d+$/g, "");
      const thrown = scope?.errors?.find((each) =>
        each instanceof TypeError && framesIn(`${each.stack}`)[0]?.place.includes(line)
      );
      if (thrown) withMessage(thrown as Error, message);
    };
    track(useAt(place, word).then(judge), "");
  };
  Object.setPrototypeOf(owner, new Proxy(Object.create(Object.getPrototypeOf(owner)), { get }));
}

/** A matcher that has been read, and not yet called. */
interface Read {
  assertion: { received: unknown };
  name: string;
  method: Callable;
  earlier: Read | undefined;
}

interface Reads {
  latest?: Read;
}

const READS = Symbol("reads");

function readsOf(scope: (Scope & { [READS]?: Reads }) | undefined): Reads | undefined {
  if (!scope || scope[READS]) return scope?.[READS];
  const reads: Reads = scope[READS] = {};
  append(scope.checks, () => {
    if (!reads.latest) return;
    const { assertion, name } = reads.latest;
    throw new AssertionError(
      `expect(${format(assertion.received, 80)}).${name} was never called, so it checked ` +
        `nothing. Write .${name}().`,
    );
  });
  return reads;
}

/** How many reads, in any scope, have had no call. */
let uncalled = 0;

/** Fails the running case as it ends, unless the matcher has been called by then. */
export function noteRead(assertion: Read["assertion"], name: string, method: Callable): void {
  const reads = manner.allowsUncalled ? undefined : readsOf(currentScope());
  if (!reads) return;
  reads.latest = { assertion, name, method, earlier: reads.latest };
  uncalled++;
}

/** Notes that a matcher of this assertion has been called. */
export function noteCall(assertion: object): void {
  const reads = uncalled > 0 ? readsOf(currentScope()) : undefined;
  if (!reads) return;
  const without = (read: Read | undefined): Read | undefined => {
    for (; read?.assertion === assertion; read = read.earlier) uncalled--;
    return read;
  };
  reads.latest = without(reads.latest);
  for (let read = reads.latest; read; read = read.earlier) read.earlier = without(read.earlier);
}

/** In `expect(typeof expect(1).toBeOdd)`, the matcher is what is being tested. */
export function noteSubject(received: unknown): void {
  const latest = uncalled > 0 ? readsOf(currentScope())?.latest : undefined;
  if (latest && (received === latest.method || received === "function")) noteCall(latest.assertion);
}
