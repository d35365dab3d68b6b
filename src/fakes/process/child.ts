// A fake subprocess, with the API and the errors of Deno.ChildProcess.

import {
  Array,
  ArrayBuffer,
  Deno,
  live,
  Object,
  Promise,
  Reflect,
  Symbol,
  TypeError,
  Uint8Array,
  WeakMap,
} from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { whileAnswering } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { builtin } from "../runtime.ts";

type Bytes = Uint8Array<ArrayBuffer>;
type Name = "stdout" | "stderr";

/** What a fake program does. */
export interface Behaviour {
  /** The exit code, by default 0. */
  code?: number;
  /** What it prints. It runs until a stream ends. */
  stdout?: string | Uint8Array | ReadableStream<Uint8Array>;
  /** What it prints as errors. */
  stderr?: string | Uint8Array | ReadableStream<Uint8Array>;
}

const spares = new WeakMap<ReadableStream<Uint8Array>, ReadableStream<Uint8Array>>();
let lastPid = 2 ** 30;

/** The bytes of an output that is not a stream. */
export function bytesOf(output: string | Uint8Array = ""): Bytes {
  return typeof output === "string"
    ? new live.TextEncoder().encode(output)
    : new Uint8Array(output);
}

/** The status of a program that ended by itself. */
export function statusOf(code = 0): Deno.CommandStatus {
  return { success: code === 0, code, signal: null };
}

/** The signals whose default action does not terminate a process. */
const HARMLESS = /^SIG(CHLD|CONT|INFO|STOP|TSTP|TTIN|TTOU|URG|WINCH)$/;

/** The number of a signal. */
export function signalNumber(name: string): number {
  return Reflect.get(builtin("os").constants.signals, name);
}

/** The name of a signal that is given by name or number. */
export function signalName(signal: string | number): Deno.Signal {
  const found = Object.entries(builtin("os").constants.signals).find((pair) =>
    pair.includes(signal as never)
  );
  if (found) return found[0] as Deno.Signal;
  throw new TypeError(`Invalid signal: ${signal}`);
}

function piped<T>(name: string, value: T | undefined): T {
  if (value !== undefined) return value;
  throw new TypeError(`Cannot get '${name}': '${name}' is not piped`);
}

/** What `output()` gives. Asking for a stream that was not piped throws. */
export function outputOf(
  status: Deno.CommandStatus,
  stdout?: Bytes,
  stderr?: Bytes,
): Deno.CommandOutput {
  return {
    ...status,
    get stdout(): Bytes {
      return piped("stdout", stdout);
    },
    get stderr(): Bytes {
      return piped("stderr", stderr);
    },
  };
}

/** An unbounded pipe: a write never waits for the reader. */
class Pipe {
  readonly readable: ReadableStream<Bytes>;
  #controller: ReadableByteStreamController | undefined;

  constructor() {
    this.readable = new live.ReadableStream({
      type: "bytes",
      start: (controller) => void (this.#controller = controller),
      cancel: () => this.#controller = undefined,
    });
  }

  write(chunk: Uint8Array): void {
    if (chunk.length > 0) this.#controller?.enqueue(new Uint8Array(chunk));
  }

  close(): void {
    this.#controller?.close();
    this.#controller?.byobRequest?.respond(0);
    this.#controller = undefined;
  }
}

/** What `spawn()` gives. */
export class FakeChild {
  readonly pid: number = ++lastPid;
  readonly status: Promise<Deno.CommandStatus>;
  readonly #options: Deno.CommandOptions;
  readonly #pipes = { stdin: new Pipe(), stdout: new Pipe(), stderr: new Pipe() };
  readonly #stdin: WritableStream<Uint8Array>;
  readonly #kill = Promise.withResolvers<Deno.CommandStatus>();
  #hasEnded = false;

  constructor(
    options: Deno.CommandOptions,
    run: (stdin: ReadableStream<Uint8Array>) => Behaviour | PromiseLike<Behaviour>,
    onInput: (chunk: Uint8Array) => void,
    onEnd: () => void,
    onBadOutput: (error: unknown) => never,
  ) {
    this.#options = options;
    const input = this.#pipes.stdin;
    this.#stdin = new live.WritableStream({
      write: (chunk): void => {
        if (!ArrayBuffer.isView(chunk)) throw new TypeError("expected typed ArrayBufferView");
        if (this.#hasEnded && chunk.length > 0) {
          throw Object.assign(new Deno.errors.BrokenPipe("Broken pipe (os error 32)"), {
            code: "EPIPE",
          });
        }
        onInput(chunk);
        input.write(chunk);
      },
      close: () => input.close(),
      abort: () => input.close(),
    });
    if (options.stdin !== "piped") input.close();
    for (const name of ["stdout", "stderr"] as const) {
      const { readable } = this.#pipes[name];
      for (const method of ["arrayBuffer", "bytes", "json", "text"] as const) {
        Object.defineProperty(readable, method, {
          value: () => new live.Response(readable)[method](),
        });
      }
    }

    const ending = Promise.resolve(run(input.readable)).then(async (behaviour) => {
      const print = (name: Name): Promise<void> => this.#print(name, behaviour).catch(onBadOutput);
      await Promise.all([print("stdout"), print("stderr")]);
      return statusOf(behaviour.code);
    });
    const abort = (): void => this.kill();
    options.signal?.addEventListener("abort", abort);
    this.status = Promise.race([this.#kill.promise, whileAnswering(ending)]).finally(() => {
      this.#hasEnded = true;
      onEnd();
      options.signal?.removeEventListener("abort", abort);
      for (const pipe of Object.values(this.#pipes)) pipe.close();
    });
  }

  get stdin(): WritableStream<Uint8Array> {
    return piped("stdin", this.#options.stdin === "piped" ? this.#stdin : undefined);
  }

  get stdout(): ReadableStream<Bytes> {
    return piped("stdout", this.#readable("stdout"));
  }

  get stderr(): ReadableStream<Bytes> {
    return piped("stderr", this.#readable("stderr"));
  }

  async output(): Promise<Deno.CommandOutput> {
    for (const name of ["stdout", "stderr"] as const) {
      if (this.#readable(name)?.locked) {
        throw new TypeError(`Cannot collect output: '${name}' is locked`);
      }
    }
    const read = async (name: Name): Promise<Bytes | undefined> => {
      const stream = this.#readable(name);
      return stream && await new live.Blob(await Array.fromAsync(stream)).bytes();
    };
    return outputOf(...await Promise.all([this.status, read("stdout"), read("stderr")]));
  }

  kill(given: Deno.Signal | number = "SIGTERM"): void {
    if (this.#hasEnded) throw new TypeError("Child process has already terminated");
    if (given === 0) return;
    const signal = signalName(given);
    if (HARMLESS.test(signal)) return;
    this.#kill.resolve({ success: false, code: 128 + signalNumber(signal), signal });
  }

  ref(): void {}

  unref(): void {}

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#hasEnded) this.kill();
    await this.status;
  }

  #readable(name: Name): ReadableStream<Bytes> | undefined {
    return this.#options[name] === "piped" ? this.#pipes[name].readable : undefined;
  }

  async #print(name: Name, behaviour: Behaviour): Promise<void> {
    let output = behaviour[name];
    // A route may run again, and its stream can be read only once.
    if (output instanceof live.ReadableStream) {
      const source = spares.get(output) ?? output;
      if (source.locked) {
        throw new MockError(
          `Cannot print a locked stream to ${name}: give one that has no reader.`,
        );
      }
      const [mine, spare] = source.tee();
      spares.set(output, spare);
      output = mine;
    }
    // Cancelling one branch of a tee waits for the other, which would keep this loop from ending.
    const chunks = output instanceof live.ReadableStream
      ? output.values({ preventCancel: true })
      : [bytesOf(output)];
    for await (const chunk of chunks) {
      if (!ArrayBuffer.isView(chunk)) {
        throw new MockError(
          `Cannot print ${
            format(chunk)
          } to ${name}: a stream must give bytes. Pipe text through a TextEncoderStream.`,
        );
      }
      if (this.#hasEnded) return;
      if (this.#options[name] === "piped") this.#pipes[name].write(chunk);
    }
  }
}
