// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { explain } from "../../src/values/diff.ts";
import { equals, firstDifference } from "../../src/values/equal.ts";

// V8's stack holds about 10,000 small frames.
const nest = (wrap, leaf) => Array.from({ length: 16_000 }).reduce(wrap, leaf);

Deno.test("no depth overflows the stack", () => {
  for (
    const wrap of [(next) => ({ next }), (x) => [x], (x) => new Set([x]), (x) => new Map([[1, x]])]
  ) {
    const deep = nest(wrap, 1);
    assert.ok(equals(deep, nest(wrap, 1)));
    const { diff, summary } = explain(firstDifference(deep, nest(wrap, 2), "loose"), "loose");
    assert.ok(diff.length > 0 && diff.join().length + summary.length < 3000);
  }
});

Deno.test("cycles end, and shared parts are compared once", () => {
  const ring = (...values) => {
    const nodes = values.map((value) => ({ value }));
    nodes.forEach((node, i) => node.next = new Set([nodes[(i + 1) % nodes.length]]));
    return nodes[0];
  };
  assert.ok(equals(ring(1, 2), ring(1, 2)));
  assert.ok(
    !equals(ring(1, 2), ring(1, 3)) && !equals(ring(1), ring(1, 1)) && !equals(ring(1, 1), ring(1)),
  );
  const loop = { id: 1 };
  loop.self = loop;
  assert.ok(equals(loop, { self: { self: { id: 1 } } }, "subset"));
  const doubling = () => Array.from({ length: 200 }).reduce((half) => [half, half], [1]);
  assert.ok(equals(doubling(), doubling()));
});

Deno.test("members are paired one to one, in work that grows with their number", () => {
  let reads = 0;
  const items = () =>
    Array.from({ length: 5000 }, (_, id) => ({
      get id() {
        reads++;
        return id;
      },
    }));
  assert.ok(equals(new Set(items()), new Set(items().reverse())));
  assert.ok(reads <= 5000 * 6);
  const anything = { asymmetricMatch: () => true };
  const positive = { asymmetricMatch: (n) => n > 0 };
  assert.ok(equals(new Set([1, -1]), new Set([anything, positive])));
  assert.ok(!equals(new Set([-2, -1]), new Set([anything, positive])));
  assert.ok(
    equals(new Map([[{ a: 1 }, 1], [{ a: 1 }, 2]]), new Map([[{ a: 1 }, 2], [{ a: 1 }, 1]])),
  );
});

Deno.test("getters that compute, throw or never agree do not spoil a comparison", () => {
  class Vector {
    #x;
    #parts;
    constructor(x, ...parts) {
      [this.#x, this.#parts] = [x, parts];
    }
    get x() {
      return this.#x;
    }
    get parts() {
      return [...this.#parts];
    }
    get negated() {
      return new Vector(-this.#x);
    }
    get at() {
      return new Date(this.#x);
    }
    get random() {
      return Math.random();
    }
    get later() {
      return Promise.resolve();
    }
    get broken() {
      throw new Error("no");
    }
  }
  const deep = (x) =>
    Array.from({ length: 20 }).reduce((inner) => new Vector(0, inner), new Vector(x));
  assert.ok(equals(deep(1), deep(1)) && !equals(deep(1), deep(2)));
});

Deno.test("iterables compare by their items", () => {
  function* count(n) {
    for (let i = 0; i < n; i++) yield i;
  }
  assert.ok(
    equals(count(2), count(2)) && !equals(count(2), count(3)) && !equals(count(3), count(2)),
  );
});

Deno.test("strict equality is Node's, both ways round, and a difference always shows", async () => {
  const settings = {
    withMap: true,
    withSet: true,
    withBigInt: true,
    withSparseArray: true,
    withTypedArray: true,
    maxDepth: 3,
    key: fc.constantFrom("a", "b", "c"),
  };
  const values = fc.anything({
    ...settings,
    values: [fc.constantFrom(0, -0, 1, "", "a\nb", "a\nc", undefined)],
  });
  const property = fc.property(values, values, fc.boolean(), (a, other, isClone) => {
    const b = isClone ? structuredClone(a) : other;
    const trail = firstDifference(a, b, "strict");
    assert.equal(!trail, isDeepStrictEqual(a, b));
    assert.equal(equals(b, a, "strict"), !trail);
    if (trail) assert.ok(explain(trail, "strict").diff.some((line) => /^[-+] /.test(line)));
  });
  await fc.assert(property, { seed: 7, numRuns: 3000 });
});

Deno.test("a matcher works on either side, and a failed pairing leaves no proof behind", () => {
  assert.ok(equals([{ asymmetricMatch: (n) => n === 1 }], [1]));
  const node = (id) => {
    const parent = { child: { links: [] }, id: [[[id]]] };
    parent.child.links.push(parent);
    return parent;
  };
  const [one, two] = [node(1), node(2)];
  // Trying `one` against `two` proves their children equal, but only on trust that the parents are.
  const [actual, expected] = [[new Set([one, { ...two }]), one.child], [
    new Set([two, node(1)]),
    two.child,
  ]];
  assert.ok(equals(actual[0], expected[0]) && !equals(actual, expected));
  assert.ok(!equals(new Map([[1, 1], [{}, 1]]), new Map([[2, 1], [{}, 1]])));
});

Deno.test("instances of one class are not equal by their keys alone if they hide state", () => {
  class Hidden {
    #n;
    shown = 1;
    constructor(n) {
      this.#n = n;
    }
    get n() {
      return this.#n;
    }
  }
  const outside = new WeakMap();
  class Keyless {
    constructor(n) {
      outside.set(this, n);
    }
    get n() {
      return outside.get(this);
    }
  }
  class Listed {
    constructor(n) {
      outside.set(this, n);
    }
    *[Symbol.iterator]() {
      yield outside.get(this);
    }
  }
  const [Fault, Day, Bag] = [class extends Error {}, class extends Date {}, class extends Set {}];
  for (
    const [type, one, two] of [[Hidden, 1, 2], [Keyless, 1, 2], [Listed, 1, 2], [Fault, "a", "b"], [
      Day,
      1,
      2,
    ], [Bag, "a", "b"]]
  ) {
    assert.equal(equals([new type(one)], [new type(one)]), true, type.name);
    assert.equal(equals([new type(one)], [new type(two)]), false, type.name);
  }
});
