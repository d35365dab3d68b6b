// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { linesOf, lineWriter } from "../../src/browser/host/connection.ts";
import { describeThrown } from "../../src/browser/page/thrown.ts";
import { Peer } from "../../src/browser/peer.ts";

const turn = () => new Promise((resolve) => setTimeout(resolve));

function pair(methods) {
  const replies = [];
  const client = new Peer((line) => server.receive(line), {});
  const server = new Peer((line) => (replies.push(line), client.receive(line)), methods);
  return { client, server, replies };
}

Deno.test("each call gets its own result or failure, and a notification gets none", async () => {
  const [slow, told] = [Promise.withResolvers(), []];
  const { client, replies } = pair({
    slow: () => slow.promise,
    add: (a, b) => a + b,
    fail: (isError) => Promise.reject(isError ? new Error("an error") : ""),
    note: (text) => told.push(text),
  });
  const first = client.call("slow");
  assert.equal(await client.call("add", 1, 2), 3);
  slow.resolve("late");
  assert.equal(await first, "late");
  await assert.rejects(client.call("fail", true), { message: "an error" });
  await assert.rejects(client.call("fail", false), { message: "" });
  await assert.rejects(client.call("toString"), { message: "There is no method toString." });
  client.tell("note", "a");
  await turn();
  assert.deepEqual([told, replies.length], [["a"], 5]);
});

Deno.test("a closed peer rejects every call, and neither sends nor serves", async () => {
  const [slow, told] = [Promise.withResolvers(), []];
  const { client, server, replies } = pair({ slow: () => slow.promise, note: () => told.push(1) });
  const pending = client.call("slow");
  client.close(new Error("first"));
  client.close(new Error("second"));
  for (const call of [pending, client.call("note")]) await assert.rejects(call, /first/);
  client.tell("note");
  server.close(new Error());
  await server.receive('{"method":"note","args":[]}');
  slow.resolve();
  await turn();
  assert.deepEqual([told, replies], [[], []]);
});

/** A socket that gives these bytes one at a time, and then ends with `end`. */
const reading = (bytes, end = () => Promise.resolve(null)) => ({
  read: (buffer) => bytes.length ? Promise.resolve((buffer[0] = bytes.shift(), 1)) : end(),
});

Deno.test("lines survive partial reads and writes, and a broken socket", async () => {
  const bytes = [];
  const write = lineWriter({
    write: ([byte]) =>
      byte === 33 ? Promise.reject(new Error()) : Promise.resolve(bytes.push(byte) && 1),
  });
  ["é😀", "!dropped", "", "last"].forEach(write);
  await turn();
  for (const end of [undefined, () => Promise.reject(new Error("reset"))]) {
    const lines = await Array.fromAsync(linesOf(reading([...bytes, 120], end)));
    assert.deepEqual(lines, ["é😀", "", "last"]);
  }
});

Deno.test("reading stops at a line that is over the limit", async () => {
  const socket = reading([...new TextEncoder().encode("abc\nabcd\na\n")]);
  assert.deepEqual(await Array.fromAsync(linesOf(socket, () => 3)), ["abc"]);
});

Deno.test("what was thrown keeps its causes, to a depth, and no frame from its message", () => {
  assert.deepEqual(describeThrown([1]), { name: "Thrown", message: "[1]", frames: [] });
  const quoting = new TypeError("a\n    at quoted (file:///q.ts:1:1)", { cause: 0 });
  const [inner] = describeThrown(new AggregateError([quoting])).errors;
  assert.deepEqual([inner.name, inner.message, inner.cause.message], [
    "TypeError",
    quoting.message,
    "0",
  ]);
  assert.ok(inner.frames[0].place.startsWith(import.meta.url));

  const cycle = new Error();
  cycle.cause = cycle;
  const depth = ({ cause }) => cause ? 1 + depth(cause) : 0;
  assert.equal(depth(describeThrown(cycle)), 10);
});
