// Probes of `Deno[Deno.internal]`, and of what stacks show. Each export is the body of one test.

import assert from "node:assert/strict";

const internals = Deno[Deno.internal];
const { core } = internals;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const framesOf = (error) => error.stack.split("\n").slice(1).join("\n");

export function evalContext() {
  assert.equal(core.evalContext("1 + 1", "ext:probe/sum.js")[0], 2);
  assert.ok(core.evalContext("throw 1", import.meta.url)[1]);
  assert.ok(!core.evalContext("let Deno = globalThis.Deno;", import.meta.url)[1]);
  const { pid } = Deno;
  delete globalThis.Deno;
  assert.deepEqual(["Deno" in globalThis, Deno.pid], [false, pid]);
}

export function callSite() {
  const siteFrom = (name) => core.evalContext("(lookUp) => lookUp()", name)[0];
  assert.equal(siteFrom("ext:probe/a.js")(core.currentUserCallSite).fileName, import.meta.url);
  assert.deepEqual(
    { ...siteFrom("file:///a.js")(core.currentUserCallSite) },
    { fileName: "file:///a.js", lineNumber: 1, columnNumber: 13 },
  );
}

export function promiseDetails() {
  const rejected = Promise.reject("no");
  rejected.catch(() => {});
  assert.equal(core.getPromiseDetails(new Promise(() => {}))[0], 0);
  assert.deepEqual(core.getPromiseDetails(Promise.resolve("yes")), [1, "yes"]);
  assert.deepEqual(core.getPromiseDetails(rejected), [2, "no"]);
}

export function isProxy() {
  assert.deepEqual([new Proxy({}, {}), {}].map((value) => core.isProxy(value)), [true, false]);
}

export function resources() {
  const before = core.resources();
  const added = () => Object.entries(core.resources()).filter(([id]) => !(id in before));
  const ids = [1, 2].map(() => {
    using _file = Deno.openSync(import.meta.filename);
    assert.deepEqual(added().map(([, kind]) => kind), ["fsFile"]);
    return added()[0][0];
  });
  assert.deepEqual(added(), []);
  assert.notEqual(ids[0], ids[1], "An id was used twice.");
}

export async function hasMoreWork() {
  const askAfterTimer = () =>
    new Promise((resolve) =>
      setTimeout(async () => {
        await 0;
        resolve(core.eventLoopHasMoreWork());
      })
    );
  assert.equal(await askAfterTimer(), false);
  const timer = setTimeout(() => {}, 60_000);
  assert.equal(await askAfterTimer(), true);
  clearTimeout(timer);
}

export async function closeIdleConnections() {
  const http = process.getBuiltinModule("node:http");
  process.getBuiltinModule("node:module");
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0 }, () => new Response("a"));
  const { socket } = await new Promise((resolve) =>
    http.get(`http://127.0.0.1:${server.addr.port}`, (reply) => {
      const { socket } = reply;
      reply.resume().on("end", () => resolve({ socket }));
    })
  );
  await sleep(0);
  assert.equal(socket.destroyed, false);
  internals.closeIdleConnections();
  assert.equal(socket.destroyed, true);
}

export function sanitizerFlags() {
  const flags = [internals.testSanitizeOps, internals.testSanitizeResources];
  assert.deepEqual(flags.map(Boolean), ["ops", "resources"].map((name) => name === Deno.args[0]));
}

export function requestBody() {
  const sourceOf = (body) => {
    const request = new Request("http://127.0.0.1/", { method: "POST", body, duplex: "half" });
    const key = Object.getOwnPropertySymbols(request).find((key) => key.description === "request");
    return request[key].body.source;
  };
  assert.equal(sourceOf(new ReadableStream()), null);
  assert.notEqual(sourceOf("text"), null);
}

export function privateInspect() {
  for (const { prototype } of [URL, Headers, Event]) {
    assert.equal(typeof prototype[Symbol.for("Deno.privateCustomInspect")], "function");
  }
}

export async function runtimeFrames() {
  const target = new EventTarget();
  const fromDeno = Promise.withResolvers();
  target.addEventListener("a", () => fromDeno.resolve(new Error()));
  target.dispatchEvent(new Event("a"));
  assert.match(framesOf(await fromDeno.promise).split("\n")[1], /at (.*\()?ext:/);

  const emitter = new (process.getBuiltinModule("node:events"))();
  const fromNode = new Promise((resolve) => emitter.on("a", () => resolve(new Error())));
  emitter.emit("a");
  assert.match(framesOf(await fromNode).split("\n")[1], /at (.*\()?(ext|node):/);
}

export async function framelessCalls() {
  const task = () => new Error();
  const proxy = new Proxy(task, {
    get apply() {
      return undefined;
    },
  });
  for (const call of [task.bind(), Reflect.apply.bind(undefined, task, undefined, []), proxy]) {
    const error = await new Promise((resolve) => {
      Promise.resolve().then(call).then((error) => resolve(error));
    });
    const frames = framesOf(error).split("\n").filter((frame) => !/\bext:/.test(frame));
    assert.equal(frames.length, 1, error.stack);
  }
}

export async function assertFrames() {
  let stack;
  const fail = () => {
    stack = new Error().stack;
    throw new Error();
  };
  assert.throws(fail);
  assert.match(stack, /at (\w+\.)?getActual /);
  await assert.rejects(() => Promise.reject(fail())).catch(() => {});
  assert.match(stack, /at (async )?(\w+\.)?waitForActual /);
}

export function consoleFrames() {
  const callers = [];
  const date = new Date(0);
  date.toString = () => String(callers.push(framesOf(new Error()).split("\n").slice(1, 3)));
  console.log(date);
  assert.ok(callers.length > 0, "The inspector's console did not stringify the date.");
  for (const [first, second] of callers) {
    assert.match(first, /toPrimitive\] /);
    assert.match(second, /\blog( \[as .*\])? \(<anonymous>\)/);
  }
}

export function lintParser() {
  const source = 'const é: string = "😀"; import("a");';
  const seen = [];
  const ImportExpression = ({ range, parent, source: { value } }) =>
    seen.push(source.slice(...range), parent.type, value);
  const plugin = { name: "probe", rules: { walk: { create: () => ({ ImportExpression }) } } };
  Deno.lint.runPlugin(plugin, "module.ts", source);
  assert.deepEqual(seen, ['import("a")', "ExpressionStatement", "a"]);
}

export async function blockingWait() {
  const state = new Int32Array(new SharedArrayBuffer(4));
  const code = `onmessage = ({ data }) => { Atomics.store(data, 0, 1); Atomics.notify(data, 0); };
    postMessage("ready");`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(code)}`, { type: "module" });
  await new Promise((resolve) => worker.onmessage = resolve);
  worker.postMessage(state);
  assert.notEqual(Atomics.wait(state, 0, 0, 30_000), "timed-out");
  worker.terminate();
}
