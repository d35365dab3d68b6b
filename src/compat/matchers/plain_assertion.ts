// Jest's `expect()` gives a plain object of closures, which libraries list and wrap one by one.

import { Assertion } from "../../expect/assertion.ts";
import { Function, Object, Proxy, Reflect } from "../../runtime/globals.ts";

const { bind } = Function.prototype;

function keysOf({ isNot, promise }: Assertion): string[] {
  const used = [
    "constructor",
    ...isNot ? ["not"] : [],
    ...isNot || promise ? ["resolves", "rejects"] : [],
  ];
  return Object.getOwnPropertyNames(Assertion.prototype).filter((name) => !used.includes(name));
}

function get(assertion: Assertion, key: string | symbol): unknown {
  const member = Reflect.get(assertion, key);
  if (member instanceof Assertion) return asPlainObject(member);
  // A bound function has no frame, so a failure still points at the test's line.
  return typeof member === "function" ? Reflect.apply(bind, member, [assertion]) : member;
}

const handler: ProxyHandler<Assertion> = {
  get,
  ownKeys: keysOf,
  getOwnPropertyDescriptor: (assertion, key) =>
    keysOf(assertion).includes(key as string)
      ? { value: get(assertion, key), writable: true, enumerable: true, configurable: true }
      : undefined,
};

/** Makes an assertion look like that. */
export function asPlainObject(assertion: object): object {
  return new Proxy(assertion as Assertion, handler);
}
