// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect, fn } from "../../mod.ts";
import { askDeno, nameOfEntry } from "../../src/snapshots/deno_entries.ts";
import { messagesOf } from "../../src/expect/matchers/snapshot_subject.ts";
import { entryOf } from "../../src/snapshots/formats/texts.ts";
import { thrown } from "../support/checks.ts";

Deno.test("a matcher is printed by name in every kind of container", () => {
  const any = expect.any(Number);
  const loop = { any };
  loop.loop = loop;
  const containers = [[any], new Set([any]), new Map([[any, 1]]), new Map([[1, any]]), loop];
  for (const value of [...containers, new Error("a", { cause: any }), { next: any }]) {
    assert.match(entryOf(value).text, /Any<Number>/);
  }
  class Box {
    item = any;
  }
  assert.equal(entryOf(new Box()).text, "Box {\n  item: Any<Number>,\n}");
  const own = { any, [Symbol.for("Deno.customInspect")]: () => "own" };
  assert.equal(entryOf(own).text, "own");
  const save = fn();
  save(save);
  assert.match(entryOf(save).text, /MockFunction {[^]*\[Circular/);
});

Deno.test("a stored text matches with CRLF or an error's frames, and with nothing else added", () => {
  const { text, matches } = entryOf([new Error("a")]);
  const framed = text.replace("Error: a", "Error: a\n      at file:///C:/a.ts:1:2");
  assert.equal(text, "[\n  Error: a,\n]");
  assert.deepEqual(
    [text, framed, `\n${framed.replaceAll("\n", "\r\n")}\r`].map(matches),
    [true, true, true],
  );
  assert.deepEqual(
    [undefined, `${text} `, framed.replace(": a", ": b"), `\n    at a.ts:1:2${text}`].map(matches),
    [false, false, false, false],
  );
  assert.equal(entryOf("a\r\n    at a.ts:1:2\n").text, '"a\\r\n    at a.ts:1:2\n"');
});

Deno.test("entries are reached by number in any order", async () => {
  const counts = new Map();
  const reached = [];
  const context = {
    // deno-lint-ignore require-await
    async assertSnapshot(_value, { name, serializer }) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      reached.push(`${serializer()} ${name} ${counts.get(name)}`);
    },
  };
  const order = [1, 3, 3, 2, 4];
  for (const n of order) await askDeno(context, nameOfEntry(context, "key", n), "at");
  assert.deepEqual(reached, order.map((n) => `at key ${n}`));
  const broken = { assertSnapshot: () => Promise.reject(new TypeError("no file")) };
  await assert.rejects(askDeno(broken, "key", ""), /no file/);
});

Deno.test("a thrown error's text has the messages of its causes, up to a cycle", () => {
  const loop = new Error("loop");
  loop.cause = loop;
  const causes = [undefined, "text", 1, new Error("b", { cause: "c" }), loop];
  assert.deepEqual(
    causes.map((cause) => messagesOf(new Error("a", { cause }))),
    ["a", "a\nCause: text", "a", "a\nCause: b\nCause: c", "a\nCause: loop"],
  );
  assert.deepEqual([null, { message: 1 }].map(messagesOf), [null, { message: 1 }]);
});

Deno.test("a snapshot matcher refuses bad arguments", () => {
  thrown(() => expect({}).toMatchInlineSnapshot(1), "first argument must be");
  thrown(() => expect({}).toMatchInlineSnapshot({}, 1), "snapshot must be a string");
  thrown(() => expect(1).toMatchInlineSnapshot({}, "1"), "received value must be an object");
  thrown(() => expect(() => {}).toThrowErrorMatchingInlineSnapshot(""), "Expected: to throw");
  thrown(() => expect(JSON.parse).not.toThrowErrorMatchingInlineSnapshot(""), "be negated");
});
