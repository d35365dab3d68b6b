// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import {
  Array,
  Error,
  Function,
  Object,
  Proxy,
  Reflect,
  String,
  Symbol,
} from "../../runtime/globals.ts";
import { urlOfFrame } from "../../runtime/paths.ts";
import { NOTE_KEY, OWN_HOOK_KEY, registry } from "../../runtime/protocol.ts";
import type { Callable } from "../../values/kinds.ts";

const LOCATION = Symbol.for("Deno.test.location");
const NOTE = Symbol.for(NOTE_KEY);

/** Registers a test, with its function wrapped. `mayExit` is its `sanitizeExit: false`. */
export type Registration = (wrap: (fn: Callable, mayExit: boolean) => Callable) => void;

/** What takes the calls of `Deno.test` while files load. */
export interface TestHolder {
  hold(registration: Registration, place: string | undefined): void;
  /** Reports the use of an API that would affect every file in the isolate. */
  refuse(what: string): void;
}

/** A stand-in for `Deno.test`, which hands each test to the holder, while there is one. */
export function standInForTest(
  test: typeof Deno.test,
  findHolder: () => TestHolder | undefined,
): typeof Deno.test {
  const hold = (register: Callable, _: unknown, given: unknown[]): void => {
    const holder = findHolder();
    if (!holder) return register(...given);
    const args = given.map((arg) => typeof arg === "object" && arg ? { ...arg } : arg);
    const options = args.find((arg) => typeof arg === "object") as Partial<Deno.TestDefinition>;
    if (options?.only) holder.refuse("only");
    const fn = args.findLast((arg) => typeof arg === "function") ?? options?.fn;
    const place = Object(fn)[LOCATION] ??
      /\w+:\/\/.*:\d+:\d+/.exec(new Error().stack!.split("\n")[2] ?? "")?.[0].replace(
        /.*(?=:\d+:\d+$)/,
        urlOfFrame,
      );
    // When the test is registered, the user's lines are no longer on the stack.
    const own = Object(fn)[NOTE];
    const stack = !own && place && registry()?.stackFor(place);
    const note = own ?? (stack ? { stacks: [stack] } : {});

    holder.hold((wrap) => {
      const swap = (arg: unknown): unknown =>
        arg === fn && typeof fn === "function"
          ? Object.defineProperties(wrap(fn as Callable, options?.sanitizeExit === false), {
            name: { value: fn.name },
            [NOTE]: { value: note },
          })
          : arg;
      // Deno would report this module as the test's location, and `each` overwrites an own property.
      const inherited = { get: (): string => place, set(): void {}, configurable: true };
      Object.defineProperty(Function.prototype, LOCATION, inherited);
      try {
        register(
          ...args.map((arg) =>
            arg === options && options?.fn ? { ...options, fn: swap(options.fn) } : swap(arg)
          ),
        );
      } finally {
        Reflect.deleteProperty(Function.prototype, LOCATION);
      }
    }, place);
  };

  const get = (target: Callable, key: string | symbol): unknown => {
    const member = Reflect.get(target, key);
    if (key === "ignore") return new Proxy(member, { apply: hold, get });
    if (key === "each") {
      return (rows: unknown[]): Callable => {
        const declare = member(Array.isArray(rows) ? [...rows] : rows);
        return rows.length > 0 ? new Proxy(declare, { apply: hold }) : declare;
      };
    }
    if (!member || !/^(before|after|only|sanitizer)/.test(String(key))) return member;
    const apply = (use: Callable, _: unknown, args: unknown[]): unknown => {
      const holder = Object(args[0])[Symbol.for(OWN_HOOK_KEY)] ? undefined : findHolder();
      if (!holder) return use(...args);
      holder.refuse(`Deno.test.${String(key)}`);
      return (): void => {};
    };
    return new Proxy(member, {
      apply,
      get: (_, name) => name === "each" ? new Proxy(member.each, { apply }) : member[name],
    });
  };
  return new Proxy<typeof test>(test, { apply: hold, get });
}
