// @ts-nocheck: these tests are untyped.
// deno-lint-ignore-file no-deprecated-deno-api
import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { fakeCommand } from "../../../src/fakes/mod.ts";
import { thrown } from "../../support/checks.ts";

const bytes = (text) => new TextEncoder().encode(text);
const PIPES = { stdin: "piped", stdout: "piped", stderr: "piped" };
const fakeCat = () => fakeCommand().on("cat", (_, stdin) => ({ stdout: stdin, stderr: "err" }));

Deno.test("Deno.run reads, writes, closes and kills", async () => {
  using _ = fakeCat();
  const cat = Deno.run({ cmd: ["cat"], ...PIPES });
  const buffer = new Uint8Array(2);
  for (const text of ["ab", "cd"]) {
    assert.equal(await cat.stdin.write(bytes(text)), 2);
    assert.deepEqual([await cat.stdout.read(buffer), buffer], [2, bytes(text)]);
  }
  const last = cat.stdout.read(buffer);
  cat.stdin.close();
  assert.deepEqual([await last, await cat.stderrOutput()], [null, bytes("err")]);
  assert.deepEqual(await cat.status(), { success: true, code: 0 });
  for (const [end, signal] of [[(it) => it.kill("SIGKILL"), 9], [(it) => it.close(), 15]]) {
    const waiting = Deno.run({ cmd: ["cat"], stdin: "piped" });
    await assert.rejects(waiting.output(), /'stdout' is not piped/);
    end(waiting);
    assert.deepEqual(await waiting.status(), { success: false, code: 128 + signal, signal });
  }
});

Deno.test("a child refuses what a real one does, and lets go of its signal", async () => {
  using _ = fakeCat();
  const { signal } = new AbortController();
  const cat = new Deno.Command("cat", { ...PIPES, signal }).spawn();
  cat.stderr.getReader();
  await assert.rejects(cat.output(), /'stderr' is locked/);
  const writer = cat.stdin.getWriter();
  await writer.write(bytes(""));
  cat.kill(0);
  thrown(() => cat.kill("SIGNOPE"), "Invalid signal");
  Deno.kill(-cat.pid, "SIGINT");
  assert.equal((await cat.status).signal, "SIGINT");
  await writer.write(bytes(""));
  await assert.rejects(writer.write(bytes("a")), { name: "BrokenPipe", code: "EPIPE" });
  assert.deepEqual(getEventListeners(signal, "abort"), []);
  const closed = new Deno.Command("cat").spawn();
  thrown(() => closed.stdin, "'stdin' is not piped");
  assert.ok(closed instanceof Deno.ChildProcess && (await closed.status).success);
});

Deno.test("a killed program stops reading its route's stream", async () => {
  let source, pulls = 0;
  const stdout = new ReadableStream({ start: (it) => source = it, pull: () => void pulls++ });
  using _ = fakeCommand().on("tail", { stdout });
  const child = Deno.spawn("tail");
  child.kill();
  await child.status;
  for (let i = 0; i < 9; i++) source.enqueue(bytes("a"));
  await new Promise((done) => setTimeout(done));
  assert.ok(source.desiredSize < 0, `It was pulled ${pulls} times`);
});

Deno.test("each of Deno's APIs lets only a listed program through", async () => {
  // The outer fake stands for the system, so a broken guard starts nothing.
  using system = fakeCommand().on("a", {}).on("b", {}).on("c", {});
  using fake = fakeCommand({ passThrough: ["a", "b"] }).on("b", {});
  const ways = [
    (name) => Deno.spawn(name, ["x"], { cwd: "y" }).status,
    (name) => Deno.spawnAndWait(name, { args: ["x"], cwd: "y" }),
    (name) => Deno.spawnAndWaitSync(name, ["x"], { cwd: "y" }),
    (name) => Deno.run({ cmd: [name, "x"], cwd: "y" }).status(),
  ];
  for (const start of ways) {
    await start("a");
    await start("b");
    thrown(() => start("c"), 'Cannot run "c" ["x"]: no route', 'The routes are: ["b"]');
  }
  const seen = system.calls.map(({ program, args, options }) => [program, args, options.cwd]);
  assert.deepEqual([seen, fake.calls.length], [Array(4).fill(["a", ["x"], "y"]), 12]);
});

Deno.test("a route is checked when it is added, and a sync call refuses any async part", () => {
  using fake = fakeCommand();
  for (const wrong of [null, [], new Map(), { code: 1.5 }, { stdout: 1 }, { stdin: "" }]) {
    thrown(() => fake.on("a", wrong), "give { code, stdout, stderr }");
  }
  const run = (route) => (fake.on("a", route), new Deno.Command("a").outputSync());
  assert.deepEqual(run({ code: undefined, stdout: undefined, stderr: bytes("e") }).stderr[0], 101);
  const stream = new Blob().stream();
  const rejects = () => Promise.reject(new Error("late"));
  for (const route of [{ stdout: stream }, { stderr: stream }, Promise.resolve({}), rejects]) {
    thrown(() => run(route), "with outputSync(): its route is async");
  }
});

Deno.test("a child takes only bytes, outlives a harmless signal, and is disposed of twice", async () => {
  using _ = fakeCat();
  await using cat = Deno.spawn("cat", PIPES);
  const harmless = Deno.build.os === "windows" ? "SIGWINCH" : "SIGCONT";
  cat.kill(harmless);
  await assert.rejects(cat.stdin.getWriter().write("text"), /expected typed ArrayBufferView/);
  await cat[Symbol.asyncDispose]();
  assert.equal((await cat.status).signal, "SIGTERM");
});
