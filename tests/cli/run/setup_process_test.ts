// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { jsonFault } from "../../../src/cli/run/setup_process/json_fault.ts";
import { linesFor, messageReader } from "../../../src/runtime/marked_lines.ts";

Deno.test("provide takes plain data, and names the part that JSON would change", () => {
  const [twice, cycle] = [{}, {}];
  cycle.self = [cycle];
  assert.equal(jsonFault([null, "", 1.5, false, twice, { twice }, Object.create(null)]), undefined);
  for (
    const [value, fault] of [
      [undefined, "it is undefined"],
      [{ a: undefined }, "value.a is undefined"],
      [Array(1), "value[0] is undefined"],
      [[NaN], "value[0] is NaN"],
      [-0, "it is -0"],
      [1n, "it is a bigint"],
      [{ toJSON() {} }, "value.toJSON is a function"],
      [new Map(), "it is an instance of Map"],
      [cycle, "value.self[0] is a circular reference"],
      [{ [Symbol("s")]: 1 }, "it has the property Symbol(s), which would be dropped"],
      [Object.assign([], { more: 1 }), "it has the property more, which would be dropped"],
    ]
  ) assert.equal(jsonFault(value), fault);
});

Deno.test("a message survives text between its lines, however the stream is cut", () => {
  const token = crypto.randomUUID();
  const message = { kind: "failure", reason: "é😀\n".repeat(200) };
  const lines = linesFor(message, token);
  assert.ok(lines.every((line) => new TextEncoder().encode(line).length <= 512));
  const stream = lines.map((line) => `.{}\npart${line}`).join("") + "tail";
  for (const size of [1, 7, 500, stream.length]) {
    const [messages, texts] = [[], []];
    const read = messageReader(token, (each) => messages.push(each), (each) => texts.push(each));
    for (let at = 0; at < stream.length; at += size) read(stream.slice(at, at + size));
    read(null);
    assert.deepEqual(messages, [message]);
    assert.equal(texts.join(""), ".{}\npart".repeat(lines.length) + "tail");
  }
});
