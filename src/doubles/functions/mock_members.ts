import {
  ArrayBuffer,
  Function,
  globalThis,
  Object,
  Promise,
  Reflect,
  Set,
  Symbol,
} from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { defineValue } from "../../scope/patcher.ts";
import { append } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { type Callable, isReference, isThenable } from "../../values/kinds.ts";
import { Branch } from "./branch.ts";
import type { CallRecord } from "./call_record.ts";
import type { Engine } from "./engine.ts";
import { shapeLike } from "./shape.ts";
import type { MockFunction } from "./types.ts";

const { queueMicrotask } = globalThis;
/** Gives the mock behind a proxy that reads each member from its target. */
const ITSELF: symbol = Symbol("mock");

/** A base class that lets its subclass put private fields on an object that exists already. */
const Stamp = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/** The members that all mocks share, so that making one costs little more than a closure. */
export class Members extends Stamp {
  readonly #engine: Engine;
  /** Set on what `whenCalledWith` returns. */
  readonly #branch: Branch | undefined;

  constructor(target: Callable, engine: Engine, branch?: Branch) {
    super(target);
    this.#engine = engine;
    this.#branch = branch;
  }

  static engineOf(value: unknown): Engine | undefined {
    return typeof value === "function" && #engine in value ? value.#engine.sync() : undefined;
  }

  static branchOf(value: unknown): Branch | undefined {
    return typeof value === "function" && #branch in value ? value.#branch : undefined;
  }

  static {
    const answers: Record<string, (...given: unknown[]) => Callable> = {
      mockImplementation: (respond = () => {}) => requireFunction(respond),
      mockReturnValue: (value) => () => value,
      mockResolvedValue: (value) => () => Promise.resolve(value),
      mockRejectedValue: (reason) => () => Promise.reject(reason),
      mockThrow: (error) => () => {
        throw error;
      },
      mockCallback: (...given) => (...args: unknown[]) => callBack(args.at(-1), given),
    };
    for (const [name, make] of Object.entries(answers)) {
      const methods = {
        [name](this: Members, ...given: unknown[]): Members {
          const engine = engineOfThis(this);
          const respond = make(...asFunctions(engine, name, given));
          // Given no function, those runners drop the old one, so Vitest's spy calls the original.
          const isNone = engine.manner && name === "mockImplementation" && !given[0];
          if (!this.#branch) engine.implementation = isNone ? undefined : respond;
          else append(engine.rules ??= [], { respond, branch: this.#branch });
          if (this.#branch) this.#branch.wasGivenAnswer = true;
          return this;
        },
        [`${name}Once`](this: Members, ...given: unknown[]): Members {
          const engine = engineOfThis(this);
          const answer = {
            respond: make(...asFunctions(engine, name, given)),
            branch: this.#branch,
            isUsed: false,
          };
          append(engine.once ??= [], answer);
          if (this.#branch) engine.hasOnceRules = this.#branch.wasGivenAnswer = true;
          if (engine.isStrict) engine.expectAllUsed([answer], methods[`${name}Once`]!);
          return this;
        },
      };
      for (const [key, value] of Object.entries(methods)) defineValue(this.prototype, key, value);
    }
    Object.setPrototypeOf(this.prototype, Function.prototype);
    Reflect.deleteProperty(this.prototype, "constructor");
  }

  get mock(): CallRecord {
    const engine = engineOfThis(this);
    return this.#branch ? this.#branch.history.record : engine.record;
  }

  get [ITSELF](): unknown {
    return this;
  }

  /** What Jest's `expect` looks for. */
  get _isMockFunction(): boolean {
    return #engine in this;
  }

  /** What `@std/expect` looks for. */
  get [Symbol.for("@MOCK")](): unknown {
    const { calls, results } = this.mock;
    return {
      calls: results.map(({ type, value }, i) => ({
        args: calls[i],
        [type === "throw" ? "thrown" : "returned"]: value,
        returns: type === "return",
        throws: type === "throw",
      })),
    };
  }

  mockReturnThis(): unknown {
    return (this as unknown as MockFunction).mockImplementation(function (this: unknown) {
      return this;
    });
  }

  whenCalledWith(...args: unknown[]): Callable {
    const engine = engineOfThis(this);
    return build(engine, undefined, new Branch(engine, args));
  }

  mockCopyArguments(): this {
    engineOfThis(this).copiesArguments = true;
    return this;
  }

  mockStrict(): this {
    const engine = engineOfThis(this);
    if (!engine.isStrict) engine.expectAllUsed(engine.unused, Members.prototype.mockStrict);
    engine.isStrict = true;
    return this;
  }

  withImplementation(temporary: Callable, during: () => unknown): unknown {
    const engine = engineOfThis(this);
    const putBack = engine.keepAnswers();
    engine.implementation = requireFunction(temporary);
    engine.rules = engine.once = undefined;
    engine.nextOnce = 0;
    let result: unknown;
    try {
      result = during();
    } finally {
      if (!isThenable(result)) putBack();
    }
    const value = engine.manner?.chainsTemporary ? this : undefined;
    return isThenable(result) ? Promise.resolve(result).finally(putBack).then(() => value) : value;
  }

  mockName(name: string): this {
    if (name) engineOfThis(this).name = name;
    return this;
  }

  getMockName(): string {
    return engineOfThis(this).title;
  }

  getMockImplementation(): Callable | undefined {
    const { implementation, rules, manner, unused } = engineOfThis(this);
    if (!this.#branch) return manner?.showsOnce && unused[0]?.respond || implementation;
    return rules?.findLast(({ branch }) => branch === this.#branch)?.respond;
  }

  mockClear(options?: { deep?: boolean }): this {
    const engine = engineOfThis(this);
    if (options?.deep) { for (const inner of enginesBeneath(this)) inner.clear(); }
    (this.#branch ?? engine).clear();
    return this;
  }

  mockReset(): this {
    const engine = engineOfThis(this);
    (this.#branch ?? engine).reset();
    return this;
  }

  mockRestore(): void {
    const engine = engineOfThis(this);
    engine.spy?.restore();
    engine.reset(true);
  }

  restore(): void {
    this[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    const engine = engineOfThis(this);
    engine.spy?.restore();
    if (engine.manner) engine.reset(true);
    else engine.forgetAnswers();
  }
}

/** The engines of the mocks that `root` holds, at any depth, hidden properties included. */
function enginesBeneath(root: object): Engine[] {
  const found = new Set([root]);
  for (const holder of found) {
    if (ArrayBuffer.isView(holder)) continue;
    for (const key of Reflect.ownKeys(holder)) {
      const { value } = Object.getOwnPropertyDescriptor(holder, key)!;
      if (isReference(value)) found.add(value);
    }
  }
  found.delete(root);
  return [...found].flatMap((value) => engineOf(value) ?? []);
}

function engineOfThis(mock: unknown): Engine {
  const engine = Members.engineOf(mock);
  if (engine) return engine;
  // A library may hand out a proxy of a mock, as vitest-mock-extended does. It then counts as that mock.
  const target = typeof mock === "function" && ITSELF in mock && Reflect.get(mock, ITSELF);
  const shared = Members.engineOf(target);
  if (shared) return engineOfThis(new Members(mock as Callable, shared, Members.branchOf(target)));
  throw new MockError("Cannot use a mock's method apart from its mock. Call it as mock.method().");
}

/** In Vitest and Jest, an implementation that is no function fails only when it is called. */
export function checkedLater(implementation: unknown): Callable | undefined {
  if (!implementation || typeof implementation === "function") {
    return implementation as Callable || undefined;
  }
  return () => requireFunction(implementation);
}

function asFunctions({ manner }: Engine, member: string, given: unknown[]): unknown[] {
  return manner && member === "mockImplementation" ? [checkedLater(given[0])] : given;
}

/** Returns the implementation, or throws if it is not a function. */
export function requireFunction(implementation: unknown): Callable {
  if (typeof implementation === "function") return implementation;
  throw new MockError(
    `Cannot use ${format(implementation)} as an implementation: it is not a function. ` +
      "To answer with a value, use mockReturnValue().",
  );
}

function callBack(callback: unknown, args: unknown[]): void {
  if (typeof callback === "function") return queueMicrotask(() => callback(...args));
  throw new MockError(
    `Cannot call back: the last argument is ${format(callback)}. Pass the mock a callback last.`,
  );
}

/** Makes a bare mock, with the name and length of `model`. */
export function build(engine: Engine, model?: Callable, branch?: Branch): Callable {
  const mock = shapeLike(model, branch ?? engine);
  Object.setPrototypeOf(mock, Members.prototype);
  new Members(mock, engine, branch);
  return mock;
}

/** The engine behind a value, if it is one of our mocks. */
export const engineOf: (value: unknown) => Engine | undefined = Members.engineOf;

/** The branch behind a value, if `whenCalledWith` made it. */
export const branchOf: (value: unknown) => Branch | undefined = Members.branchOf;
