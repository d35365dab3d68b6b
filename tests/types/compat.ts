import { jest, test } from "../../src/compat/jest/mod.ts";
import { beforeEach, describe, expect, it, type Mock, vi } from "../../src/compat/vitest/mod.ts";

describe("types", { timeout: 5 }, async () => {
  await Promise.resolve();
  beforeEach(({ task }) => () => task.name.length);
  it.skip.each([[1, "a"]])("%i", (count, text) => text.repeat(count));
  it.for([{ a: 1 }])("$a", ({ a }, { expect }) => expect(a).to.equal(1));
  // @ts-expect-error: it is not an option.
  it("a", { timeot: 1 }, () => {});
  // @ts-expect-error: a row keeps its type.
  it.each([1])("%i", (text: string) => text);
});

const double: Mock<(n: number) => number> = vi.fn((n: number) => n * 2);
expect(double).not.toHaveBeenCalled();
expect(double).not.toHaveBeenCalledAfter(double, false);
expect.soft(null).toBeNullable();
expect(1).toEqual(expect.not.schemaMatching({}));
await expect(Promise.resolve(double)).resolves.toHaveResolvedTimes(0).then(() => {});
// @ts-expect-error: a snapshot is matched synchronously.
expect(1).toMatchSnapshot().then(() => {});
// @ts-expect-error: a count is a number.
expect(double).toHaveResolvedTimes("1");
// @ts-expect-error: there is no such matcher.
expect(1).toBeNonesuch();
// @ts-expect-error: there is no such member.
vi.nonesuch();

test("done", (done) => done());
const mocked: jest.MockedFunction<() => number> = jest.fn(() => 1);
// @ts-expect-error: it returns a number.
mocked.mockReturnValue("a");
jest.useFakeTimers().setTimeout(5);
