import { append } from "../../cleanup/scope.ts";
import { format } from "../../values/format.ts";
import { type Callable, isClass, isThenable } from "../../values/kinds.ts";
import type { CallRecord } from "./call_record.ts";
import { Engine, epoch } from "./engine.ts";
import { MockError } from "../../cleanup/mock_error.ts";
import { defineValue } from "../../cleanup/patcher.ts";
import { shapeLike } from "./shape.ts";
import type { Mockable, MockedObject, MockFunction, ShallowMocked, Untyped } from "./types.ts";

const { queueMicrotask } = globalThis;

/** A base class that lets its subclass put private fields on an object that exists already. */
const Stamp = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/** The members that all mocks share, so that making one costs little more than a closure. */
class Members extends Stamp {
  readonly #engine: Engine;
  /** Set on what `whenCalledWith` returns. */
  readonly #args: unknown[] | undefined;

  constructor(target: Callable, engine: Engine, args?: unknown[]) {
    super(target);
    this.#engine = engine;
    this.#args = args;
  }

  static engineOf(value: unknown): Engine | undefined {
    return typeof value === "function" && #engine in value ? value.#engine.sync() : undefined;
  }

  static {
    const answers: Record<string, (...given: unknown[]) => Callable> = {
      mockImplementation: (respond = () => {}) => checked(respond),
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
          const respond = make(...given);
          if (!this.#args) engine.implementation = respond;
          else append(engine.rules ??= [], { respond, args: this.#args });
          return this;
        },
        [`${name}Once`](this: Members, ...given: unknown[]): Members {
          const engine = engineOfThis(this);
          const answer = { respond: make(...given), args: this.#args, isUsed: false };
          append(engine.once ??= [], answer);
          if (this.#args) engine.hasOnceRules = true;
          if (engine.isStrict) engine.owe([answer], methods[`${name}Once`]!);
          return this;
        },
      };
      for (const [key, value] of Object.entries(methods)) defineValue(this.prototype, key, value);
    }
    Object.setPrototypeOf(this.prototype, Function.prototype);
    Reflect.deleteProperty(this.prototype, "constructor");
  }

  get mock(): CallRecord {
    return engineOfThis(this).record;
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
    return build(engineOfThis(this), undefined, args);
  }

  mockStrict(): this {
    const engine = engineOfThis(this);
    if (!engine.isStrict) engine.owe(engine.unused, Members.prototype.mockStrict);
    engine.isStrict = true;
    return this;
  }

  withImplementation(temporary: Callable, during: () => unknown): PromiseLike<void> | undefined {
    const engine = engineOfThis(this);
    const putBack = engine.keepAnswers();
    engine.implementation = checked(temporary);
    engine.rules = engine.once = undefined;
    engine.nextOnce = 0;
    let result: unknown;
    try {
      result = during();
    } finally {
      if (!isThenable(result)) putBack();
    }
    if (isThenable(result)) return Promise.resolve(result).finally(putBack).then(() => {});
  }

  mockName(name: string): this {
    if (name) engineOfThis(this).name = name;
    return this;
  }

  getMockName(): string {
    return engineOfThis(this).title;
  }

  getMockImplementation(): Callable | undefined {
    return engineOfThis(this).implementation;
  }

  mockClear(): this {
    engineOfThis(this).clear();
    return this;
  }

  mockReset(): this {
    engineOfThis(this).reset();
    return this;
  }

  mockRestore(): void {
    engineOfThis(this).spy?.restore();
    this.mockReset();
  }

  [Symbol.dispose](): void {
    this.mockRestore();
  }
}

function engineOfThis(mock: unknown): Engine {
  const engine = Members.engineOf(mock);
  if (engine) return engine;
  throw new MockError("Cannot use a mock's method apart from its mock. Call it as mock.method().");
}

function checked(implementation: unknown): Callable {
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

function build(engine: Engine, model?: Callable, args?: unknown[]): Callable {
  const mock = shapeLike(model, engine);
  Object.setPrototypeOf(mock, Members.prototype);
  new Members(mock, engine, args);
  return mock;
}

/**
 * Makes a mock with the name and length of `model`.
 * @param inherits Whether its prototype and statics show through too, which is slow to set up.
 */
export function createMock(
  engine: Engine,
  model?: Callable,
  inherits: boolean = isClass(model),
): MockFunction {
  const mock = build(engine, model);
  if (inherits) standInFor(mock, model!);
  return mock as MockFunction;
}

function standInFor(mock: Callable, original: Callable): void {
  if (original.prototype) mock.prototype = original.prototype;
  const members = Object.getOwnPropertyDescriptors(Members.prototype);
  Object.setPrototypeOf(mock, Object.create(original, members));
}

/** Makes a proxy of a mock count as that mock. */
export function adopt(proxy: Callable, engine: Engine): void {
  new Members(proxy, engine);
}

/** The engine behind a value, if it is one of our mocks. */
export const engineOf: (value: unknown) => Engine | undefined = Members.engineOf;

/**
 * Makes a function that records its calls, and answers as it is told to.
 *
 * ```ts
 * import { assertEquals, fn } from "rhum";
 *
 * const double = fn((n: number) => n * 2).mockReturnValueOnce(0);
 * assertEquals([double(1), double(2)], [0, 4]);
 * assertEquals(double.mock.calls, [[1], [2]]);
 * ```
 */
export function fn<F extends Mockable = Untyped>(implementation?: F): MockFunction<F> {
  const model = implementation === undefined ? undefined : checked(implementation);
  return createMock(new Engine(model, "fn()"), model) as unknown as MockFunction<F>;
}

/** Whether a value is one of Rhum's mock functions. */
export function isMock(value: unknown): value is MockFunction {
  return engineOf(value) !== undefined;
}

/** Types a value as mocked at any depth. It changes nothing. */
export function mocked<T extends object>(value: T, options?: { shallow?: false }): MockedObject<T>;
/** Types only a value's own methods as mocked. It changes nothing. */
export function mocked<T extends object>(value: T, options: { shallow: true }): ShallowMocked<T>;
export function mocked(value: unknown): unknown {
  return value;
}

/** Makes every mock forget its calls. */
export function clearAllMocks(): void {
  epoch.clears++;
}

/** Makes every mock forget its calls and its answers. */
export function resetAllMocks(): void {
  epoch.clears++;
  epoch.resets++;
}
