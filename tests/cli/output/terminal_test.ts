// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import process from "node:process";
import { show } from "../../../src/cli/output/terminal.ts";
import { READS } from "../support.ts";

/** What `show` writes, in order, while `act` plays Deno's part. */
async function writesOf(act, { rewriter, clearsScreen = false } = {}) {
  const writes = [];
  const { promise: ended, resolve } = Promise.withResolvers();
  const deno = { stdout: new EventEmitter(), stderr: new EventEmitter(), ended };
  const originals = [process.stdout.write, process.stderr.write];
  for (const name of ["stdout", "stderr"]) {
    process[name].write = (text) => writes.push(`${name} ${text}`);
  }
  try {
    const code = show(deno, rewriter, clearsScreen);
    await act((name, text) => deno[name].emit("data", text), writes);
    resolve(7);
    assert.equal(await code, 7);
  } finally {
    [process.stdout.write, process.stderr.write] = originals;
  }
  return writes;
}

Deno.test("stderr waits for stdout, unless it reports progress", READS, async () => {
  const writes = await writesOf((emit) => {
    emit("stderr", "Check a");
    emit("stderr", "Test failed");
    emit("stdout", "summary");
  });
  assert.deepEqual(writes, ["stderr Check a", "stdout summary", "stderr Test failed"]);
});

Deno.test("a pause in either pipe shows what is buffered", READS, async () => {
  const rewriter = { push: () => "", idle: () => "idle", end: () => "end" };
  for (const [name, ...more] of [["stdout"], ["stderr", "stderr x"]]) {
    const writes = await writesOf(async (emit, writes) => {
      emit(name, "x");
      emit(name, "");
      await new Promise((resolve) => setTimeout(resolve, 40));
      writes.push("later");
    }, { rewriter });
    assert.deepEqual(writes, ["stdout idle", ...more, "later", "stdout end"]);
  }
});

Deno.test("only a restart clears the screen, and only when asked", READS, async () => {
  const act = (emit) => ["Check", "Restarting!"].forEach((text) => emit("stderr", text));
  assert.deepEqual(await writesOf(act), ["stderr Check", "stderr Restarting!"]);
  assert.deepEqual(await writesOf(act, { clearsScreen: true }), [
    "stderr Check",
    "stderr \x1b[H\x1b[2J\x1b[3J",
    "stderr Restarting!",
  ]);
});
