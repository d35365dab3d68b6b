// @ts-nocheck: these tests are untyped.
// The deliberate differences from Jest. docs/expect.md lists them.

import assert from "node:assert/strict";
import { createSecretKey } from "node:crypto";
import { expect, fn } from "../../mod.ts";
import { quickTest } from "../support/in_process.ts";

class Hidden {
  #n;
  constructor(n) {
    this.#n = n;
  }
  get n() {
    return this.#n;
  }
}
class Mixed extends Hidden {
  id = 1;
}
const same = [
  Promise.resolve(),
  Promise.resolve(),
  new WeakMap(),
  new WeakMap(),
  new Blob(["a"]),
  new Blob(["b"]),
];

/** Each makes equal values for one `n`, and different ones for 0 and 1. */
const MISSED_BY_JEST = {
  "Temporal": (n) => Temporal.PlainDate.from({ year: 2020, month: 1, day: n + 1 }),
  "promise": (n) => same[n],
  "weak map": (n) => same[2 + n],
  "error field": (n) => Object.assign(new Error("a"), { code: n }),
  "error class": (n) => new (n ? Error : Nameless)("a"),
  "getter": (n) => new Hidden(n),
  "getter beside a field": (n) => new Mixed(n),
  "set of twins": (n) => new Set([{ a: 0 }, { a: n }]),
  "Intl": (n) => new Intl.NumberFormat("en", { maximumFractionDigits: n }),
};
class Nameless extends Error {}

class Page extends Array {
  #n;
  constructor(n) {
    super();
    this.#n = n;
  }
  get n() {
    return this.#n;
  }
}
class Branch extends Hidden {
  get n() {
    return new Map([[1, super.n]]);
  }
}
const keys = [0, 1].map((n) => createSecretKey(new Uint8Array([n])));

const ALSO_DIFFERENT = {
  "blob": (n) => same[4 + n],
  "URL": (n) => new URL(`http://localhost/${n}`),
  "search": (n) => new URLSearchParams({ n }),
  "headers": (n) => new Headers({ n }),
  "form": (n) =>
    Object.entries({ n }).reduce((form, entry) => (form.set(...entry), form), new FormData()),
  "request": (n) => new Request("http://localhost/", { headers: { n } }),
  "response": (n) => new Response(null, { status: 200 + n }),
  "buffer": (n) => new Uint8Array([n]).buffer,
  "view": (n) => new DataView(new Uint8Array([9, n]).buffer, 1),
  "cause": (n) => new Error("a", { cause: { n } }),
  "aggregate": (n) => new AggregateError([n]),
  "DOMException": (n) => new DOMException("a", n ? "AbortError" : "TimeoutError"),
  "pattern": (n) => new RegExp(n),
  "field of a URL": (n) => Object.assign(new URL("http://localhost"), { n }),
  "field of a buffer": (n) => Object.assign(new Uint8Array(1), { n }),
  "array's getter": (n) => new Page(n),
  "key": (n) => keys[n],
  "deep copy of a map": (n) => Array.from({ length: 9 }).reduce((inner) => new Branch(inner), n),
};

const WAYS = [
  (a, b) => expect(a).toEqual(b),
  (a, b) => expect(a).toStrictEqual(b),
  (a, b) => expect({ a }).toMatchObject({ a: b }),
  (a, b) => expect({ a }).toEqual(expect.objectContaining({ a: b })),
  (a, b) => {
    const mock = fn();
    mock(a);
    expect(mock).toHaveBeenCalledWith(b);
  },
  (a, b) => expect(fn().whenCalledWith(b).mockReturnValue(1)(a)).toBe(1),
];

for (const [name, make] of Object.entries({ ...MISSED_BY_JEST, ...ALSO_DIFFERENT })) {
  Deno.test(`every comparison tells one ${name} from another`, () => {
    for (const way of WAYS) {
      way(make(0), make(0));
      assert.throws(() => way(make(0), make(1)), { name: "AssertionError" });
      assert.throws(() => way(make(1), make(0)), { name: "AssertionError" });
    }
  });
}

quickTest("Jest passes each assertion that the manual says it does", async () => {
  const { expect: jest } = await import("jest-expect");
  const assertions = [
    ...Object.values(MISSED_BY_JEST).map((make) => (e) => e(make(0)).toEqual(make(1))),
    (e) => e({ a: "text" }).toMatchObject({ a: /other/ }),
    (e) => e(new Set([1])).toEqual(e.objectContaining(new Set([2]))),
    (e) =>
      e(fn().mockThrow(MISSED_BY_JEST["error field"](0))).toThrow(MISSED_BY_JEST["error field"](1)),
    (e) => e("abc").toHaveProperty("length", 9),
  ];
  for (const assertion of assertions) {
    assertion(jest);
    assert.throws(() => assertion(expect), { name: "AssertionError" });
  }
});
