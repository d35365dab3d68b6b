// Probes of `t.assertSnapshot` and its file. Each export is the body of a test that is named "probe".

import assert from "node:assert/strict";

const { ops } = Deno[Deno.internal].core;
const match = (t, name, text) => t.assertSnapshot(0, { name, serializer: () => text });

export function read() {
  assert.match(ops.op_test_snapshot_read({}).content, /^export const snapshot = \{\};/);
}

export function updateMode() {
  assert.equal(ops.op_test_snapshot_in_update_mode(), Deno.args[0] === "updating");
}

export async function counting(t) {
  await match(t, "a", "first");
  await match(t, "a", "second");
  const name = new String("a");
  const serializer = () => {
    throw new Error("Pass over this entry.");
  };
  await assert.rejects(t.assertSnapshot(0, { name, serializer }));
  await match(t, name, "second");
}

export async function diff(t) {
  const { name, message } = await match(t, "lines", "one\n2").catch((error) => error);
  assert.equal(name, "AssertionError");
  const [, lines] = /^Snapshot does not match:\n\n.*\n\n([^]*)\n\nTo update/.exec(message);
  assert.deepEqual(lines.split("\n").sort(), ["    one", "+   2", "-   two"]);
}

export async function renamed(t) {
  t.name = "a";
  await t.assertSnapshot(0, { serializer: () => "first" });
}

export async function write(t) {
  const value = { b: ["`${\\"], a: "x\ny" };
  const options = { sorted: true, trailingComma: true, compact: false, escapeSequences: false };
  await t.assertSnapshot(value);
  await match(t, "inspected", Deno.inspect(value, options));
}
