// deno-lint-ignore-file no-explicit-any
// `any` is what lets a function of any signature satisfy these constraints.

import type { Settled } from "../../runtime/promise_state.ts";

/** Any function. */
export type AnyFunction = (...args: any[]) => any;
/** Any class. */
export type AnyClass = abstract new (...args: any[]) => any;
/** What can be mocked. */
export type Mockable = AnyFunction | AnyClass;
/** What a bare `fn()` stands in for. */
export type Untyped = AnyFunction & (new (...args: any[]) => any);

/** The arguments and result of each of a function's last five overloads, or of a constructor. */
type Signatures<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
} ? [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5]
  : F extends abstract new (...args: infer A) => infer R ? [A, R]
  : never;

/** The arguments that `F` takes. */
export type ArgumentsOf<F> = Extract<Signatures<F>[0], unknown[]>;
/** What `F` gives. */
export type ResultOf<F> = Signatures<F>[1];
/** A function that can stand in for `F`. */
export type Implementation<F> = (this: any, ...args: ArgumentsOf<F>) => ResultOf<F>;
/** `F`'s last overload, which types the parameters of an implementation, as it does in Jest. */
type LastSignature<F> = F extends (...args: infer A) => infer R ? (this: any, ...args: A) => R
  : Implementation<F>;
type Resolved<R> = unknown extends R ? unknown : R extends PromiseLike<infer V> ? V | R : never;
type Reason<R> = unknown extends R ? unknown : R extends PromiseLike<unknown> ? unknown : never;

type Ending<R> = [R] extends [Promise<unknown>] ? Promise<void> : void;

/** How one call ended. */
export type CallResult<R = unknown> =
  | { type: "return"; value: R }
  | { type: "throw"; value: unknown }
  | { type: "incomplete"; value: undefined };

/** What a mock remembers. Each array has one item a call, in the order that the calls began. */
export interface CallLog<F = AnyFunction> {
  /** The arguments. */
  readonly calls: ArgumentsOf<F>[];
  /** What was returned or thrown. */
  readonly results: CallResult<ResultOf<F>>[];
  /** The same, but a returned promise is replaced by its outcome. */
  readonly settledResults: Settled<Awaited<ResultOf<F>>>[];
  /** The value of `this`. */
  readonly contexts: any[];
  /** The value of `this`, which under `new` is the instance. */
  readonly instances: any[];
  /** The call's number among the calls of all mocks. */
  readonly invocationCallOrder: number[];
  /** The arguments of the latest call. */
  readonly lastCall: ArgumentsOf<F> | undefined;
}

/** What every mock has, a deep mock of an object too. */
export interface Clearable {
  /** Forgets the calls. With `deep`, so does every mock beneath it. */
  mockClear(options?: { deep?: boolean }): this;
}

/** The members of a mock function. Each `Once` answer serves one call, in the order given. */
export interface MockMembers<F> extends Clearable, Disposable {
  /** The calls so far. */
  readonly mock: CallLog<F>;
  /** Answers with a function. */
  mockImplementation(implementation: LastSignature<F>): this;
  /** Answers with a function for any overload, with a class, or with nothing. */
  mockImplementation(implementation?: Implementation<F> | F): this;
  /** Answers one call with a function. */
  mockImplementationOnce(implementation: LastSignature<F>): this;
  /** Answers one call with a function for any overload, or with a class. */
  mockImplementationOnce(implementation: Implementation<F> | F): this;
  /** Answers with a value. */
  mockReturnValue(value: ResultOf<F>): this;
  /** Answers one call with a value. */
  mockReturnValueOnce(value: ResultOf<F>): this;
  /** Answers with a promise of a value. */
  mockResolvedValue(value: Resolved<ResultOf<F>>): this;
  /** Answers one call with a promise of a value. */
  mockResolvedValueOnce(value: Resolved<ResultOf<F>>): this;
  /** Answers with a rejected promise. */
  mockRejectedValue(reason: Reason<ResultOf<F>>): this;
  /** Answers one call with a rejected promise. */
  mockRejectedValueOnce(reason: Reason<ResultOf<F>>): this;
  /** Answers by throwing. */
  mockThrow(error: unknown): this;
  /** Answers one call by throwing. */
  mockThrowOnce(error: unknown): this;
  /** Answers by calling the last argument with these, on a later tick. */
  mockCallback(...args: unknown[]): this;
  /** Answers one call by calling its last argument with these, on a later tick. */
  mockCallbackOnce(...args: unknown[]): this;
  /** Answers with `this`. */
  mockReturnThis(): this;
  /** A branch of the mock, whose answers serve only calls with these arguments. It records those. */
  whenCalledWith(...args: ArgumentsOf<F>): this;
  /** Records a deep copy of each call's arguments, so that later changes to them do not show. */
  mockCopyArguments(): this;
  /** Makes a call with no answer throw. That, or an unused `Once` answer, fails the case. */
  mockStrict(): this;
  /** Answers with a function while `during` runs, and until any promise that it returns settles. */
  withImplementation<R>(implementation: LastSignature<F>, during: () => R): Ending<R>;
  /** The same, with a function for any overload, or with a class. */
  withImplementation<R>(implementation: Implementation<F> | F, during: () => R): Ending<R>;
  /** Sets the name that messages use. */
  mockName(name: string): this;
  /** The name that messages use. */
  getMockName(): string;
  /** The default implementation, which `Once` answers override. */
  getMockImplementation(): F | undefined;
  /** Forgets the calls and the answers. */
  mockReset(): this;
  /** Resets the mock, and puts back what it replaced. */
  mockRestore(): void;
  /** Forgets the answers and puts back what it replaced, as `using` does. The calls are kept. */
  restore(): void;
}

/** A mock of `F`. It is an `F`, with generics and overloads intact. */
export type MockFunction<F = Untyped> = F & MockMembers<F>;

/** The keys of `T` that hold functions or classes. */
export type MethodKey<T> =
  & keyof T
  & keyof { [K in keyof T as NonNullable<T[K]> extends Mockable ? K : never]: K };

/** A `T` whose own methods are mocks. */
export type ShallowMocked<T> = T extends Mockable ? MockFunction<T>
  : { [K in keyof T]: T[K] extends Mockable ? MockFunction<T[K]> : T[K] } & T;

/** A `T` in which every function, at any depth, is a mock. */
export type MockedObject<T> = T extends object ?
    & (T extends abstract new (...args: infer A) => infer I
      ? (new (...args: A) => MockedObject<I>) & { prototype: MockedObject<I> }
      : unknown)
    & { [K in keyof T]: MockedObject<T[K]> }
    & (T extends Mockable ? MockFunction<T> : T)
  : T;

/** The keys of the methods of `T` and of its members, three levels down. */
type MethodsWithin<T, Above extends 0[] = []> = Above["length"] extends 3 ? never
  : T extends readonly unknown[] ? never
  : T extends object ? MethodKey<T> | MethodsWithin<T[keyof T], [0, ...Above]>
  : never;
/** As an index signature, it does not stop an object literal from being assigned to the member. */
type ClearablePart<T> = [MethodsWithin<T>] extends [never] ? unknown
  : { [key: `mockClear${string}`]: (options?: { deep?: boolean }) => void };

type DeepResult<R> = R extends Promise<infer V> ? Promise<DeepMock<V>> : DeepMock<R>;

/** A `T` in which every function is a mock, and returns another such mock. */
export type DeepMock<T> = T extends object ?
    & (T extends (...args: infer A) => infer R
      ? Awaited<R> extends object ? (...args: A) => DeepResult<R> : unknown
      : unknown)
    & { [K in keyof T]: DeepMock<T[K]> }
    & (T extends Mockable ? MockFunction<T>
      : T & ClearablePart<T>)
  : T;
