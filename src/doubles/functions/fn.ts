import { Engine, epochs } from "./engine.ts";
import { createMock } from "./mock_function.ts";
import { engineOf, requireFunction } from "./mock_members.ts";
import type { Mockable, MockedObject, MockFunction, ShallowMocked, Untyped } from "./types.ts";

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
  const model = implementation === undefined ? undefined : requireFunction(implementation);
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
  epochs.current.clears++;
  epochs.shared.clears++;
}

/** Makes every mock forget its calls and its answers. */
export function resetAllMocks(): void {
  resetEveryMock(false);
}

/** Resets every mock as its `mockRestore` does, or else as its `mockReset` does. */
export function resetEveryMock(isRestore: boolean): void {
  clearAllMocks();
  for (const epoch of [epochs.current, epochs.shared]) {
    epoch.resets++;
    epoch.isRestore = isRestore;
  }
}
