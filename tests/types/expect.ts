// Checked, never run.

import { deepMock, expect, fn } from "rhum";

declare module "rhum" {
  interface CustomMatchers<R> {
    toBeWithin(low: number, high: number): R;
  }
}

export async function matchers(untyped: ReturnType<typeof JSON.parse>): Promise<void> {
  const save = fn((id: number, _note?: string) => id > 0);
  expect(save).toHaveBeenCalledWith(1, expect.any(String));
  expect(save).not.toBeCalledWith(expect.not.toBeWithin(1, 2));
  expect(save).toHaveReturnedWith(true);
  expect(fn()).toHaveBeenCalledWith(1, "a");
  expect(deepMock().a.b).toHaveBeenCalledWith(1);
  expect(untyped).toHaveBeenCalledWith(1);
  expect(console.log).toHaveBeenCalledWith("a", 1);
  expect(() => {}).toThrow(TypeError);
  expect(1n).toEqual(expect.any(BigInt));
  expect(new Blob().stream()).toBeInstanceOf(ReadableStream);
  expect(1).not.toBeWithin(2, 3);
  const pending: Promise<void> = expect(Promise.resolve(1)).resolves.not.toBeWithin(2, 3);
  await Promise.all([pending, expect(1).toMatchSnapshot()]);

  // @ts-expect-error it takes a number
  expect(save).toHaveBeenCalledWith("1");
  // @ts-expect-error it takes a number, under the older name too
  expect(save).toBeCalledWith("1");
  // @ts-expect-error it returns a boolean
  expect(save).toHaveReturnedWith(1);
  // @ts-expect-error no such matcher
  expect(1).toBeOne();
  // @ts-expect-error it takes numbers
  expect(1).toBeWithin("a", 2);
  // @ts-expect-error it takes a number
  expect(1).toBeGreaterThan("0");
  // @ts-expect-error a matcher returns a verdict
  expect.extend({ toBeOdd: () => true });
}

export async function modifiers(): Promise<void> {
  expect(1, "the count").toBeOneOf([1, expect.toSatisfy((n) => n > 1)]);
  expect.soft(1).toSatisfy((n) => n.toFixed());
  await expect.poll(() => Promise.resolve(1), { timeout: 10 }).not.toBeTypeOf("string");
  expect({}).toMatchInlineSnapshot({ id: expect.any(Number) }, "");
  expect.addEqualityTesters([function (a, b, testers) {
    return this.equals(a.id, b.id, testers);
  }]);
  expect.addSnapshotSerializer({
    test: (value) => value?.id,
    print: (value, print) => print(value.id),
  });
  // @ts-expect-error no such type
  expect(1).toBeTypeOf("integer");
}
