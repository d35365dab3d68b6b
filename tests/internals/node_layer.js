// Probes of how Deno's Node modules are built. Each export is the body of one test.

import assert from "node:assert/strict";

const builtin = (name) => process.getBuiltinModule(`node:${name}`);
const Module = builtin("module");
const require = Module.createRequire(import.meta.url);
const pathOf = (name) => builtin("url").fileURLToPath(new URL(name, import.meta.url));

export function requireSteps() {
  Deno.writeTextFileSync("real.cjs", "exports.name = 'real';");
  const path = pathOf("real.cjs");
  const { _load, _resolveFilename } = Module;
  Module._resolveFilename = (name, ...rest) =>
    name === "alias" ? path : _resolveFilename.call(Module, name, ...rest);
  Module._load = (name, parent, ...rest) =>
    name === "mock" ? parent.filename : _load.call(Module, name, parent, ...rest);
  assert.equal(require("mock"), import.meta.filename);
  const first = require("alias");
  assert.equal(first.name, "real");
  assert.equal(Module._cache[path].exports, first);
  delete Module._cache[path];
  assert.notEqual(require("alias"), first);
}

export function extensions() {
  Deno.writeTextFileSync("sheet.css", "a {}");
  Module._extensions[".js"] = (module, path) => module.exports = path;
  assert.equal(require("./sheet.css"), pathOf("sheet.css"));
}

export function modulePaths() {
  assert.equal(Module._nodeModulePaths(pathOf("a"))[0], pathOf("a/node_modules"));
}

export function compileScript() {
  Deno.writeTextFileSync("script.cjs", "module.exports = 'as written';");
  const { _compile } = Module.prototype;
  Module.prototype._compile = function (text, ...rest) {
    return _compile.call(this, text.replace("as written", "rewritten"), ...rest);
  };
  assert.equal(require("./script.cjs"), "rewritten");
}

export function compileModule() {
  Deno.writeTextFileSync("real.mjs", "export const url = import.meta.url;");
  const url = new URL("real.mjs?copy", import.meta.url).href;
  const path = pathOf("no_such_file.mjs");
  Module.registerHooks({
    resolve: (url) => ({ url, shortCircuit: true }),
    load: () => ({ shortCircuit: true }),
  });
  const module = new Module(path);
  const text = `export * as real from ${JSON.stringify(url)};`;
  try {
    module._compile(text, path, "module", true);
  } catch {
    module._compile(text, path, "module");
  }
  assert.equal(module.exports.real.url, url);
}

export function compileSourceMap() {
  const path = pathOf("carrier.mjs");
  const source = new URL("source.ts", import.meta.url).href;
  // The script's second line comes from the source's fifth.
  const map = { version: 3, sources: [source], names: [], mappings: ";AAIA" };
  Deno.writeTextFileSync(`${path}.map`, JSON.stringify(map));
  Deno.writeTextFileSync(
    path,
    "globalThis.wasEvaluated = true; await 0;\n//# sourceMappingURL=carrier.mjs.map\n",
  );
  assert.throws(() => new Module(path)._compile("", path, "module"));
  assert.equal(globalThis.wasEvaluated, undefined);
  const filename = builtin("url").pathToFileURL(path).href;
  const { stack } = builtin("vm").runInThisContext("\nnew Error()", { filename });
  assert.match(stack.split("\n")[1], /source\.ts:5:1/);
  // A call site still names the script, by which `vi.mock` knows its caller.
  Error.prepareStackTrace = (_, [site]) => site.getScriptNameOrSourceURL();
  assert.equal(builtin("vm").runInThisContext("\nnew Error().stack", { filename }), filename);
}

export function agentRequests() {
  const { Agent, ClientRequest } = builtin("http");
  const steps = [];
  Object.defineProperty(ClientRequest.prototype, "agent", {
    set(value) {
      steps.push("agent");
      Object.defineProperty(this, "agent", { value, writable: true });
    },
  });
  const sent = Promise.withResolvers();
  Agent.prototype.addRequest = (request, { host, port }) => {
    steps.push(`${host}:${port}`);
    const write = (chunk) => sent.resolve(String(chunk));
    request.onSocket(new (builtin("stream").Duplex)({ read() {}, write }));
  };
  // Should the patch be passed over, the request goes to a port of this probe's own.
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const address = `127.0.0.1:${listener.addr.port}`;
  for (const name of ["https", "http"]) builtin(name).get(`${name}://${address}/a`);
  assert.deepEqual(steps, ["agent", address, "agent", address]);
  return sent.promise.then((text) => assert.match(text, /^GET \/a HTTP/));
}

export function spawn() {
  const { ChildProcess, spawn } = builtin("child_process");
  const starts = [];
  ChildProcess.prototype.spawn = ({ file, args }) => starts.push([file, ...args.slice(1)]);
  spawn("no-such-program", ["a"]).on("error", () => {});
  assert.deepEqual(starts, [["no-such-program", "a"]]);
}

export function spawnSync() {
  require("internal/child_process").spawnSync = ({ file, args }) => (
    { status: 0, stdout: `${file} ${args[1]}` }
  );
  const { execFileSync } = builtin("child_process");
  assert.equal(execFileSync("no-such-program", ["a"]), "no-such-program a");
}

export function mockTimers() {
  const timers = builtin("timers");
  const calls = [];
  const setHook = timers[Symbol.for("Deno.internal.node.mockTimers")];
  setHook({
    _apiEnabled: (name) => /^set(Timeout|Interval)$/.test(name),
    _setTimeout: (_, delay, args) => calls.push(["timeout", delay, args]),
    _setInterval: (_, delay, args) => calls.push(["interval", delay, args]),
    _clearTimer: (timer) => calls.push(["clear", timer]),
  });
  timers.clearTimeout(timers.setTimeout(() => {}, 5, "a"));
  timers.setInterval(() => {}, 6, "b");
  setHook(null);
  assert.deepEqual(calls, [["timeout", 5, ["a"]], ["clear", 1], ["interval", 6, ["b"]]]);
}

export function processEnv() {
  const layer = new Map([["PROBE_A", "a"]]);
  Object.assign(Deno.env, {
    get: (name) => layer.get(name),
    has: (name) => layer.has(name),
    set: (name, value) => layer.set(name, value),
    delete: (name) => layer.delete(name),
    toObject: () => Object.fromEntries(layer),
  });
  assert.equal(process.env.PROBE_A, "a");
  process.env.PROBE_B = "b";
  delete process.env.PROBE_A;
  assert.deepEqual([...layer], [["PROBE_B", "b"]]);
  assert.deepEqual(Object.keys(process.env), ["PROBE_B"]);
}

export function processExit() {
  const codes = [];
  Deno.exit = (code = Deno.exitCode) => {
    codes.push(code);
    throw new Error("refused");
  };
  assert.throws(() => process.exit(3), /refused/);
  Deno.exitCode = 0;
  assert.deepEqual(codes, [3]);
}

export function tlsHandle() {
  const { TLSSocket } = builtin("tls");
  const { _init } = TLSSocket.prototype;
  let methods;
  TLSSocket.prototype._init = function (...args) {
    methods = Object.getPrototypeOf(this._handle);
    return _init.apply(this, args);
  };
  new TLSSocket(new (builtin("net").Socket)()).destroy();
  assert.equal(typeof methods.getAlpnNegotiatedProtocol, "function");
}

export function requireOfAsyncModule() {
  const name = "./waits.mjs";
  Deno.writeTextFileSync(name, "export default await 1;");
  assert.throws(() => require(name), { code: "ERR_REQUIRE_ASYNC_MODULE" });
  return import(name).then((module) => assert.equal(module.default, 1));
}

export function loadInPackage() {
  Deno.mkdirSync("node_modules/outer", { recursive: true });
  Deno.writeTextFileSync("node_modules/outer/index.js", "module.exports = require('inner');");
  const { _load } = Module;
  Module._load = (name, parent, ...rest) =>
    name === "inner" ? parent.filename : _load.call(Module, name, parent, ...rest);
  assert.equal(require("outer"), pathOf("node_modules/outer/index.js"));
}

export async function linkModules() {
  const { SourceTextModule, SyntheticModule } = builtin("vm");
  const given = new SyntheticModule(["one"], () => given.setExport("one", 1));
  const link = (text) => {
    const module = new SourceTextModule(text);
    assert.deepEqual(module.moduleRequests.map(({ specifier }) => specifier), ["given"]);
    module.linkRequests([given]);
    module.instantiate();
    return module;
  };
  const module = link("import { one } from 'given'; export const two = one + 1;");
  const evaluation = module.evaluate();
  assert.deepEqual([module.status, module.namespace.two], ["evaluated", 2]);
  await evaluation;
  assert.throws(() => link("import { absent } from 'given';"), /export named 'absent'/);
}

export async function scriptImports() {
  const { runInThisContext, SyntheticModule } = builtin("vm");
  const importModuleDynamically = async (name) => {
    const module = new SyntheticModule(["name"], () => module.setExport("name", name));
    await module.evaluate();
    return module;
  };
  const { name } = await runInThisContext("import('asked')", { importModuleDynamically });
  assert.equal(name, "asked");
}
