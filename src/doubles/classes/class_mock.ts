import { Object } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { engineOf } from "../functions/mock_members.ts";
import type { AnyFunction, MockFunction } from "../functions/types.ts";
import { countOf, makeCounter, MockedInstance, requireClass } from "./mocked_instance.ts";
import type { Constructor, Faked, MethodSetup, Mocked } from "./types.ts";
import { Expectations } from "./verifier.ts";

function setUp(mock: MockFunction): MethodSetup<AnyFunction> {
  const engine = engineOf(mock)!;
  let before: object | undefined = { implementation: engine.implementation, rules: engine.rules };
  engine.rules = undefined;
  const answering = (target: MockFunction): MethodSetup<AnyFunction> => {
    target.mockImplementation(() => {
      throw new MockError(
        `Cannot call ${engine.title}: method() gave it no answer. Chain willReturn() or willThrow().`,
      );
    });
    return {
      willReturn(value: unknown): void {
        if (target === mock) before = undefined;
        if (typeof value === "function") target.mockImplementation(value as AnyFunction);
        else target.mockReturnValue(value);
      },
      willThrow(error: unknown): void {
        this.willReturn(() => {
          throw error;
        });
      },
      withArgs(...args: unknown[]): MethodSetup<AnyFunction> {
        // Calls with other arguments keep the answers that they had.
        Object.assign(engine, before);
        before = undefined;
        return answering(mock.whenCalledWith(...args));
      },
    };
  };
  return answering(mock);
}

function mockMembers(double: MockedInstance): object {
  const calls = makeCounter();
  for (const [key, mock] of double.methods) Object.defineProperty(calls, key, countOf(mock));
  const expectations = new Expectations();
  const expects = (key: PropertyKey): unknown =>
    expectations.add(engineOf(double.method(key))!, expects);
  const verifyExpectations = (): void => expectations.verify(verifyExpectations);
  return { is_mock: true, calls, expects, verifyExpectations };
}

/** Builds a fake: a real instance whose methods call through until they are given an answer. */
export class FakeBuilder<T, Args extends unknown[] = unknown[], Double = Faked<T>> {
  readonly #type: Constructor<T>;
  #args: unknown[] = [];

  /** Use `Fake()` or `Mock()`. */
  constructor(type: Constructor<T>) {
    requireClass(type, "double");
    this.#type = type;
  }

  /** Sets the arguments of the constructor. */
  withConstructorArgs(...args: Args): this {
    this.#args = args;
    return this;
  }

  /** Constructs an instance. */
  create(): Double {
    const double = new MockedInstance(this.#type, this.#args);
    const method = (key: PropertyKey): unknown => setUp(double.method(key));
    const members = this instanceof MockBuilder ? mockMembers(double) : { is_fake: true };
    return double.extend({ method, ...members }) as Double;
  }
}

/** Builds a mock: a fake that also counts calls and takes expectations. */
export class MockBuilder<T, Args extends unknown[] = unknown[], Double = Mocked<T>>
  extends FakeBuilder<T, Args, Double> {}

/**
 * Starts building a real instance whose methods call through, are counted, and can be given answers
 * and expectations.
 *
 * ```ts
 * import { assertEquals, Mock } from "rhum";
 *
 * class Dice {
 *   roll(): number {
 *     return Math.ceil(Math.random() * 6);
 *   }
 * }
 * const dice = Mock(Dice).create();
 * dice.method("roll").willReturn(4);
 * assertEquals([dice.roll(), dice.calls.roll], [4, 1]);
 * ```
 */
// deno-lint-ignore no-explicit-any
export function Mock<T, Args extends unknown[] = any[]>(
  type: abstract new (...args: Args) => T,
): MockBuilder<T, Args> {
  return new MockBuilder(type as Constructor<T>);
}

/** As `Mock`, without counts and expectations. */
// deno-lint-ignore no-explicit-any
export function Fake<T, Args extends unknown[] = any[]>(
  type: abstract new (...args: Args) => T,
): FakeBuilder<T, Args> {
  return new FakeBuilder(type as Constructor<T>);
}

/** An instance whose constructor has not run, to fill a parameter that is never used. */
export function Dummy<T = object>(type?: { prototype: T }): T {
  if (type === undefined) return {} as T;
  requireClass(type, "Dummy");
  return Object.create(type.prototype as object);
}
