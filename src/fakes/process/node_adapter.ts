// All of node:child_process ends in two functions, so patching those reaches named imports too.

import type { ChildProcess } from "node:child_process";
import type { Duplex, Readable, Writable } from "node:stream";
import {
  Array,
  Boolean,
  Deno,
  Error,
  live,
  Math,
  Object,
  Promise,
  queueMicrotask,
  Reflect,
  String,
  Uint8Array,
} from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import type { Restorable } from "../../scope/patcher.ts";
import { unswallowable } from "../../scope/scope.ts";
import type { Callable } from "../../values/kinds.ts";
import { install, isTestFailure } from "../install.ts";
import { builtin, requireInternals } from "../runtime.ts";
import { holdTicksFor } from "../time/settling.ts";
import { bytesOf, type FakeChild, signalName } from "./child.ts";
import type { CommandCall, Router } from "./router.ts";
import { type ShellLine, shellLineOf, startFailureOf, wordsOf } from "./shell.ts";

/** The options of a spawn, once Node has normalized them. */
interface Start {
  file: string;
  args: string[];
  shell?: boolean | string;
  stdio?: string | unknown[];
  input?: string | ArrayBufferView;
  encoding?: string;
  maxBuffer?: number;
  signal?: AbortSignal;
  killSignal?: Deno.Signal;
}

function shellOf({ shell, file, args }: Start): ShellLine | undefined {
  return shell ? shellLineOf(file, args) : undefined;
}

function callOf(start: Start): CommandCall {
  const options = start as Deno.CommandOptions;
  const shell = shellOf(start);
  if (!shell) {
    return { program: start.file, args: start.args.slice(1).map(String), options, stdin: "" };
  }
  const [program = "", ...args] = wordsOf(shell);
  return { program, args, line: shell.line, options, stdin: "" };
}

/** What stdin, stdout and stderr are connected to. */
function stdioOf({ stdio = "pipe" }: Start): unknown[] {
  if (stdio.includes("ipc")) {
    throw unswallowable(
      new MockError("Cannot fake a child's message channel. List its program in passThrough."),
    );
  }
  return [0, 1, 2].map((fd) => (typeof stdio === "string" ? stdio : stdio[fd]) ?? "pipe")
    .map((each) => each === "overlapped" ? "pipe" : each);
}

/** The pipes after stderr. A route cannot reach them, so each discards input and is empty. */
function extraPipesOf({ stdio }: Start): (Duplex | undefined)[] {
  const { Duplex } = builtin("stream");
  return (Array.isArray(stdio) ? stdio.slice(3) : []).map((each) =>
    (each ?? "pipe") === "pipe" || each === "overlapped"
      ? new Duplex({ allowHalfOpen: false, read(): void {}, write: (_, __, done) => done() })
      : undefined
  );
}

/** Converts what a route threw to Node's spawn error. A test failure is rethrown. */
function spawnError(error: unknown, syscall: string, { program, args }: CommandCall): Error {
  if (!(error instanceof Error) || isTestFailure(error)) throw error;
  const code = startFailureOf(error);
  if (!code) return error;
  const errno = -builtin("os").constants.errno[code];
  const fields = { errno, code, syscall: `${syscall} ${program}`, path: program, spawnargs: args };
  return Object.assign(new Error(`${syscall} ${program} ${code}`), fields);
}

/** Sends the programs that `node:child_process` starts to the router. */
export function fakeNodeCommand(router: Router): Restorable {
  let internals = {} as { spawnSync: Callable };
  requireInternals("fakeCommand", () => {
    try {
      internals = builtin("module").createRequire(Deno.mainModule)("internal/child_process");
    } catch {
      // requireInternals() reports the missing module.
    }
    return internals.spawnSync;
  });
  const children = builtin("child_process").ChildProcess.prototype;
  const process = live.process;
  const real = {
    spawn: Reflect.get(children, "spawn"),
    sync: internals.spawnSync,
    kill: process.kill,
  };

  return install([children, {
    spawn(this: ChildProcess, start: Start): void {
      const call = callOf(start);
      if (router.letsThrough(call, shellOf(start))) real.spawn.call(this, start);
      else spawn(this, start, call, router);
    },
  }], [internals, {
    spawnSync(start: Start): unknown {
      const call = callOf(start);
      return router.letsThrough(call, shellOf(start))
        ? real.sync(start)
        : spawnSync(start, call, router);
    },
  }], [process, {
    kill: (pid: number, signal?: Deno.Signal) =>
      router.running.has(Math.abs(pid)) ? (Deno.kill(pid, signal), true) : real.kill(pid, signal),
  }]);
}

function spawn(handle: ChildProcess, start: Start, call: CommandCall, router: Router): void {
  const stdio = stdioOf(start);
  const [stdin, stdout, stderr] = stdio
    .map((each) =>
      each === "pipe" || typeof each === "object" ? "piped" as const : "null" as const
    );
  let child: FakeChild | undefined;
  let ending: Promise<Deno.CommandStatus>;
  try {
    child = router.spawn(call, { stdin, stdout, stderr }, shellOf(start));
    ending = child.status;
  } catch (error) {
    ending = Promise.reject(spawnError(error, "spawn", call));
  }

  const { Readable, Writable } = builtin("stream");
  const input = stdin === "piped"
    ? Writable.fromWeb(child?.stdin ?? new live.WritableStream())
    : null;
  const outputs = ([["stdout", stdout], ["stderr", stderr]] as const).map(([name, mode]) =>
    mode === "piped" ? Readable.fromWeb((child?.[name] ?? new live.Blob().stream()) as never) : null
  );
  const pipes = [input, ...outputs].map((pipe, fd) => {
    if (!pipe || stdio[fd] === "pipe") return pipe;
    if (fd === 0) (stdio[fd] as Readable).pipe?.(pipe as Writable);
    else (pipe as Readable).pipe(stdio[fd] as Writable, { end: false });
    return null;
  });
  // A real pipe buffers a write that races with the exit, and emits no EPIPE.
  input?.on("error", () => {});
  const extras = extraPipesOf(start);
  const readables = [...outputs, ...extras];
  const closings = readables.map((pipe) => pipe && new Promise((done) => pipe.once("close", done)));

  const kill = (signal: Deno.Signal | number = "SIGTERM"): boolean => {
    if (!child || !router.running.has(child.pid)) return false;
    child.kill(signal);
    if (signal !== 0) Object.assign(handle, { killed: true });
    return true;
  };
  const abort = (): void => {
    if (!kill(start.killSignal)) return;
    const error = new Error("The operation was aborted", { cause: start.signal!.reason });
    handle.emit("error", Object.assign(error, { name: "AbortError", code: "ABORT_ERR" }));
  };
  Object.assign(handle, {
    pid: child?.pid,
    spawnfile: start.file,
    spawnargs: start.args,
    stdin: pipes[0],
    stdout: pipes[1],
    stderr: pipes[2],
    stdio: [...pipes, ...extras.slice(0, extras.findLastIndex(Boolean) + 1)],
    kill: (signal?: Deno.Signal | number) =>
      kill(signal === 0 ? 0 : signalName(signal ?? "SIGTERM")),
    ref(): void {},
    unref(): void {},
  });

  // Events come after the caller has had time to listen for them, even across an await.
  const later = (): Promise<void> => new Promise((done) => builtin("timers").setImmediate(done));
  start.signal?.addEventListener("abort", abort);
  queueMicrotask(() => {
    if (child) handle.emit("spawn");
    if (start.signal?.aborted) abort();
  });
  const end = async (
    event: "exit" | "error",
    exitCode: number | null,
    detail: unknown,
  ): Promise<void> => {
    await later();
    start.signal?.removeEventListener("abort", abort);
    const signalCode = event === "exit" ? detail : null;
    Object.assign(handle, { exitCode, signalCode });
    input?.destroy();
    for (const pipe of extras) pipe?.push(null);
    if (event === "exit") handle.emit(event, exitCode, signalCode);
    else handle.emit(event, detail);
    await later();
    for (const pipe of readables) if (pipe?.listenerCount("readable") === 0) pipe.resume();
    await Promise.all(closings);
    handle.emit("close", exitCode, signalCode);
  };
  ending.then(
    ({ code, signal }) => holdTicksFor(end("exit", signal ? null : code, signal)),
    (error) => holdTicksFor(end("error", null, error)),
  );
}

function spawnSync(start: Start, call: CommandCall, router: Router): object {
  const { Buffer } = builtin("buffer");
  const { input = "", encoding = "buffer", maxBuffer = Infinity } = start;
  const stdio = stdioOf(start);
  const bytes = typeof input === "string"
    ? input
    : new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  let result;
  try {
    result = router.runSync(call, "spawnSync()", bytesOf(bytes), shellOf(start));
  } catch (error) {
    return { error: spawnError(error, "spawnSync", call) };
  }
  const outputs = [result.stdout, result.stderr].map((each, i) =>
    stdio[i + 1] === "pipe" ? Buffer.from(each) : null
  );
  const [stdout, stderr] = outputs
    .map((each) =>
      each && encoding && encoding !== "buffer" ? each.toString(encoding as "utf8") : each
    );
  const ending = {
    pid: 2 ** 30,
    status: result.code,
    signal: null,
    stdout,
    stderr,
    output: [null, stdout, stderr],
  };
  if (!outputs.some((each) => each && each.length > maxBuffer)) return ending;
  const error = Object.assign(new Error(`spawnSync ${call.program} ENOBUFS`), { code: "ENOBUFS" });
  return { ...ending, error, status: null, signal: signalName(start.killSignal ?? "SIGTERM") };
}
