// Run by globals_test.ts. For each global, one case spoils it, and the next uses much of Rhum.
import { expect, fixture, fn, mockObject, spyOn } from "rhum";
import { afterAll, afterEach, beforeEach, describe, it } from "rhum/bdd";
import { fakeCommand, fakeEnv, fakeFetch, fakeTime } from "rhum/fakes";

const { Deno, Error, Map, Object, Promise, Proxy, Reflect, Set, URL } = globalThis;
const root = globalThis;
const refuse = () => {
  throw new Error("A spoiled global was used");
};
const thrower = new Proxy(function () {}, { get: refuse, apply: refuse, construct: refuse });
const way = Deno.env.get("WAY");
const number = fixture(() => 1);

// The clock's library reads these as it runs, and more as it loads.
const CLOCK_NEEDS = /^(Object|Number|parseInt|Boolean|String|Symbol|Math|Map|WeakMap|Proxy)$/;
fakeTime()[Symbol.dispose]();

function messageOf(work) {
  try {
    work();
  } catch (error) {
    return error.message;
  }
}

async function useCore() {
  const value = () => ({ map: new Map([[1, new Set([2])]]), url: new URL("file:///a"), list: [1] });
  expect(value()).toStrictEqual(value());
  expect(value()).toMatchObject({ list: expect.arrayContaining([1]) });
  expect(messageOf(() => expect(value()).toEqual({ list: [2] }))).toContain("toEqual");
  expect(messageOf(() => expect("a\nb").toBe("a\nc"))).toContain("toBe");
  expect(() => refuse()).toThrow(/spoiled/);
  await expect(Promise.reject(new Error("no"))).rejects.toThrow("no");
  await expect.poll(() => 1).toBe(1);
  await expect(value()).toMatchSnapshot();
  expect([1]).toMatchInlineSnapshot(`
    [
      1,
    ]
  `);
  const mock = fn(() => 2);
  mock(value());
  expect(mock).toHaveBeenCalledWith(value());
  const object = { save: () => 1 };
  spyOn(object, "save").mockReturnValue(3);
  expect(object.save()).toBe(3);
  mockObject(object).save();
  expect(await number()).toBe(1);
}

async function useFakes(name) {
  fakeEnv({ A: "1" });
  expect(Deno.env.get("A")).toBe("1");
  fakeCommand().on("git", { stdout: "main" });
  expect((await new Deno.Command("git").output()).stdout.length).toBe(4);
  fakeFetch().on("GET", "http://localhost/a", { a: 1 });
  if (name === "fetch" || name === "setTimeout" || CLOCK_NEEDS.test(name)) return;
  expect(await (await root.fetch("http://localhost/a")).json()).toEqual({ a: 1 });
  const time = fakeTime(0);
  const timer = fn();
  root.setTimeout(timer, 10);
  await time.tick(10);
  expect(timer, name).toHaveBeenCalled();
}

for (const name of Object.getOwnPropertyNames(root)) {
  const descriptor = Object.getOwnPropertyDescriptor(root, name);
  if (!descriptor.configurable) continue;
  describe(name, () => {
    const hook = fn();
    beforeEach(() => void hook());
    afterEach(() => void hook());
    afterAll(() => void Object.defineProperty(root, name, descriptor));
    it("is spoiled", async () => {
      const value = way === "throwing" ? thrower : undefined;
      if (way === "deleted") Reflect.deleteProperty(root, name);
      else Object.defineProperty(root, name, { value, writable: true, configurable: true });
      await null;
    });
    it("is not missed", { timeout: 20_000 }, async () => {
      expect(hook).toHaveBeenCalledTimes(3);
      await useCore();
      await useFakes(name);
    });
  });
}
