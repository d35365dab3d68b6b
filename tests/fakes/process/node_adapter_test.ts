// @ts-nocheck: these tests are untyped.
// Each behaviour is checked on the fake, which starts nothing, and then on real programs.

import assert from "node:assert/strict";
import { execSync, spawn, spawnSync } from "node:child_process";
import { getEventListeners, once } from "node:events";
import process from "node:process";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { replace } from "../../../mod.ts";
import { fakeCommand } from "../../../src/fakes/mod.ts";
import { thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

// node:child_process reads the environment at each spawn.
const ignore = Deno.permissions.querySync({ name: "env" }).state !== "granted";
const PRINTS = ["-c", "printf out; printf error >&2"];

function fakeTest(name, fn) {
  Deno.test(name, { ignore }, async () => {
    using fake = fakeCommand({ node: true })
      .on("sh", { stdout: "out", stderr: "error" })
      .on("cat", (_, stdin) => ({ stdout: stdin }))
      .on("rhum-absent", new Deno.errors.NotFound());
    await fn(fake);
  });
}

function bothTest(name, fn) {
  fakeTest(name, fn);
  projectTest(`${name}, with real programs`, fn, { ignoreOnWindows: "it runs sh and cat" });
}

const closed = (child) => new Promise((done) => child.on("close", (...args) => done(args)));

bothTest("a child has just the pipes that stdio asks for", async () => {
  for (
    const [stdio, pipes] of [
      [undefined, [true, true, true]],
      ["ignore", [false, false, false]],
      [["ignore", "pipe", "ignore"], [false, true, false]],
      [["pipe", "ignore"], [true, false, true]],
    ]
  ) {
    const child = spawn("sh", PRINTS, { stdio });
    assert.deepEqual([child.stdin, child.stdout, child.stderr].map(Boolean), pipes);
    assert.deepEqual(child.stdio.map(Boolean), pipes);
    assert.deepEqual(await closed(child), [0, null]);
    assert.deepEqual(child.stdio.filter((pipe) => pipe && !pipe.destroyed), []);
  }
});

bothTest("kill() says whether the child was running, and signal 0 only asks", async () => {
  const child = spawn("cat");
  assert.deepEqual([child.kill(0), child.killed], [true, false]);
  assert.deepEqual([child.kill(), child.killed], [true, true]);
  assert.deepEqual(await closed(child), [null, "SIGTERM"]);
  assert.deepEqual([child.kill(), child.exitCode, child.signalCode], [false, null, "SIGTERM"]);
  const other = spawn("cat");
  assert.equal(process.kill(other.pid, "SIGKILL"), true);
  assert.deepEqual(await closed(other), [null, "SIGKILL"]);
});

bothTest("a program that cannot start gives a system error", async () => {
  const child = spawn("rhum-absent", ["a"]);
  const [[error]] = await Promise.all([once(child, "error"), closed(child)]);
  const { code, syscall, path, spawnargs, errno } = error;
  assert.deepEqual(
    [code, syscall, path, spawnargs, errno < 0, child.pid],
    ["ENOENT", "spawn rhum-absent", "rhum-absent", ["a"], true, undefined],
  );
  assert.equal(spawnSync("rhum-absent").error.code, "ENOENT");
});

bothTest("spawnSync takes bytes as input, and keeps to stdio and maxBuffer", () => {
  const input = new TextEncoder().encode("abcd").subarray(1, 3);
  assert.deepEqual(spawnSync("cat", { input, encoding: "hex" }).output, [null, "6263", ""]);
  const { stdout, stderr } = spawnSync("sh", PRINTS, { stdio: ["pipe", "ignore", "pipe"] });
  assert.deepEqual([stdout, String(stderr), stderr instanceof Uint8Array], [null, "error", true]);
  const errorAt = (maxBuffer) => spawnSync("cat", { input: "abc", maxBuffer }).error?.code;
  assert.deepEqual([errorAt(3), errorAt(2)], [undefined, "ENOBUFS"]);
});

fakeTest("streams given as stdio are piped, and are left open", async () => {
  const sink = new PassThrough();
  const source = Readable.from([new TextEncoder().encode("in")]);
  const child = spawn("cat", { stdio: [source, sink, "overlapped", "overlapped", null, "ignore"] });
  assert.deepEqual(child.stdio.map(Boolean), [false, false, true, true, true]);
  await closed(child);
  assert.equal(sink.writableEnded, false);
  assert.equal(await text(sink.end()), "in");
});

fakeTest("an abort kills with killSignal, and does nothing after the exit", async () => {
  const observe = async (signal, ...command) => {
    const child = spawn(...command, { signal, killSignal: "SIGKILL" });
    const causes = [];
    child.on("error", (error) => causes.push(error.cause ?? error.code));
    return [await closed(child), causes];
  };
  assert.deepEqual(await observe(AbortSignal.abort("why"), "cat"), [[null, "SIGKILL"], ["why"]]);
  assert.deepEqual((await observe(AbortSignal.abort("why"), "rhum-absent"))[1], ["ENOENT"]);
  const { signal } = new AbortController();
  assert.deepEqual(await observe(signal, "sh"), [[0, null], []]);
  assert.deepEqual(getEventListeners(signal, "abort"), []);
});

fakeTest("events wait for a listener, and output for a late reader", async () => {
  const child = spawn("sh");
  for (let i = 0; i < 200; i++) await 0;
  assert.deepEqual([child.exitCode, child.kill()], [null, false]);
  await once(child, "exit");
  for (let i = 0; i < 200; i++) await 0;
  const ending = closed(child);
  assert.equal(await text(child.stdout), "out");
  await ending;
});

fakeTest("a route's own error is the spawn error, and a misuse is thrown", async (fake) => {
  const error = new Error("disk full");
  fake.on("full", error).on("odd", () => "text").on("throws", () => {
    throw "text";
  });
  assert.equal(spawnSync("full").error, error);
  const child = spawn("full");
  assert.equal((await Promise.all([once(child, "error"), closed(child)]))[0][0], error);
  for (const start of [spawn, spawnSync]) {
    thrown(() => start("odd"), "give { code, stdout, stderr }");
    thrown(() => start("rhum-unrouted"), "no route matches");
    assert.throws(() => start("throws"), (value) => value === "text");
  }
  thrown(() => spawn("sh", { stdio: ["pipe", "pipe", "pipe", "ipc"] }), "message channel");
});

fakeTest("a call records its arguments, its input and any shell line", (fake) => {
  assert.equal(String(execSync('cat "a b" c', { input: "in" })), "in");
  spawnSync("cat", ["d"]);
  assert.deepEqual(fake.calls.map(({ options: _, ...call }) => call), [
    { program: "cat", args: ["a b", "c"], line: 'cat "a b" c', stdin: "in" },
    { program: "cat", args: ["d"], stdin: "" },
  ]);
});

Deno.test("only a listed program, alone on its line, passes through", { ignore }, async () => {
  // The outer fake stands for the system, so a broken guard starts nothing.
  using system = fakeCommand({ node: true }).on("a", {}).on("b", {}).on("c", {});
  using _ = fakeCommand({ node: true, passThrough: ["a", "b"] }).on("b", {});
  for (const start of [spawnSync, (...args) => closed(spawn(...args))]) {
    await start("a", ["&"]);
    await start('a "&"', { shell: true });
    await start("b");
    thrown(() => start("c"), "list the program in passThrough");
    for (const operator of ";&|`\n(") {
      thrown(() => start(`a ${operator} c`, { shell: true }), "may start other programs");
    }
  }
  assert.deepEqual(system.calls.map(({ program, args }) => program + args), Array(4).fill("a&"));
});

Deno.test("a signal for a process that is not fake goes to the real kill", () => {
  const sent = [];
  using _deno = replace(Deno, "kill", (...args) => sent.push(["deno", ...args]));
  using _node = replace(process, "kill", (...args) => sent.push(["node", ...args]));
  using _ = fakeCommand({ node: true });
  Deno.kill(Deno.pid, 0);
  process.kill(Deno.pid, 0);
  assert.deepEqual(sent, [["deno", Deno.pid, 0], ["node", Deno.pid, 0]]);
});

fakeTest("a write that races with the exit is no error", async () => {
  const child = spawn("sh");
  for (let i = 0; i < 200; i++) await 0;
  child.stdin.write("late");
  assert.deepEqual(await closed(child), [0, null]);
});

fakeTest("the pid of a child that has exited is no longer faked", async () => {
  const sent = [];
  using _kill = replace(process, "kill", (pid) => sent.push(pid));
  using _ = fakeCommand({ node: true }).on("sh", {});
  const child = spawn("sh");
  await closed(child);
  process.kill(child.pid, 0);
  assert.deepEqual(sent, [child.pid]);
});
