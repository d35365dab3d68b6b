// Deno.Command, its shorthands, and the older Deno.run.

import {
  Array,
  Deno,
  live,
  Math,
  Object,
  Reflect,
  String,
  Symbol,
  TypeError,
  Uint8Array,
} from "../../runtime/globals.ts";
import type { Restorable } from "../../scope/patcher.ts";
import type { Callable } from "../../values/kinds.ts";
import { install } from "../install.ts";
import { FakeChild, outputOf, signalNumber, statusOf } from "./child.ts";
import type { CommandCall, Router } from "./router.ts";

function callOf(program: unknown, options: Deno.CommandOptions): CommandCall {
  return {
    program: String(program),
    args: Array.from(options.args ?? [], String),
    options,
    stdin: "",
  };
}

/** Sends the programs that Deno's own APIs start to the router. */
export function fakeDenoCommand(router: Router): Restorable {
  const { Command: Real, kill: realKill } = Deno;
  const realRun: Callable = Reflect.get(Deno, "run");
  Object.setPrototypeOf(FakeChild.prototype, Deno.ChildProcess.prototype);

  class Command {
    readonly #program: string | URL;
    readonly #options: Deno.CommandOptions;

    constructor(program: string | URL, options: Deno.CommandOptions = {}) {
      this.#program = program;
      this.#options = options;
    }

    spawn(): unknown {
      return this.#start("spawn", (call) => router.spawn(call, this.#options));
    }

    output(): unknown {
      const options = this.#collecting();
      return this.#start("output", (call) => {
        const child = router.spawn(call, options);
        // Unlike spawn(), the real output() obeys a signal that is already aborted.
        if (options.signal?.aborted) child.kill();
        return child.output();
      });
    }

    outputSync(): unknown {
      const options = this.#collecting();
      return this.#start("outputSync", (call) => {
        const { code, stdout, stderr } = router.runSync(call, "outputSync()");
        return outputOf(
          statusOf(code),
          options.stdout === "piped" ? stdout : undefined,
          options.stderr === "piped" ? stderr : undefined,
        );
      });
    }

    #collecting(): Deno.CommandOptions {
      const { stdin, stdout = "piped", stderr = "piped" } = this.#options;
      if (stdin !== "piped") return { ...this.#options, stdout, stderr };
      throw new TypeError(
        "Piped stdin is not supported for this function, use 'Deno.Command.spawn()' instead",
      );
    }

    #start(method: keyof Command, fake: (call: CommandCall) => unknown): unknown {
      const call = callOf(this.#program, this.#options);
      return router.letsThrough(call)
        ? new Real(this.#program, this.#options)[method]()
        : fake(call);
    }
  }

  // These shorthands would start the real program through Deno's own copy of the class.
  const shorthand =
    (method: keyof Command) =>
    (program: string | URL, args?: string[] | Deno.CommandOptions, options?: Deno.CommandOptions) =>
      new Command(program, Array.isArray(args) ? { ...options, args } : args)[method]();

  return install([Deno, {
    Command,
    spawn: shorthand("spawn"),
    spawnAndWait: shorthand("output"),
    spawnAndWaitSync: shorthand("outputSync"),
    run({ cmd: [program, ...args], ...rest }: { cmd: string[] }): unknown {
      const call = callOf(program, { ...rest, args });
      if (router.letsThrough(call)) return realRun({ ...rest, cmd: [program, ...args] });
      return processOf(router.spawn(call, call.options), call.options);
    },
    kill(pid: number, signal?: Deno.Signal): void {
      const child = router.running.get(Math.abs(pid));
      if (child) child.kill(signal);
      else realKill(pid, signal);
    },
  }]);
}

/** What `Deno.run` gives. */
function processOf(child: FakeChild, options: Deno.CommandOptions): object {
  const pipe = (name: "stdout" | "stderr"): object | undefined =>
    options[name] !== "piped" ? undefined : {
      readable: child[name],
      async read(buffer: Uint8Array): Promise<number | null> {
        const reader = child[name].getReader({ mode: "byob" });
        const { value } = await reader.read(new Uint8Array(buffer.length)).finally(() =>
          reader.releaseLock()
        );
        buffer.set(value ?? []);
        return value?.length || null;
      },
      close: () => void child[name].cancel().catch(() => {}),
    };
  const collect = async (name: "stdout" | "stderr"): Promise<Uint8Array> => {
    if (options[name] !== "piped") {
      throw new TypeError(`Cannot collect output: '${name}' is not piped`);
    }
    return await new live.Response(child[name]).bytes();
  };
  const stdin = options.stdin !== "piped" ? undefined : {
    writable: child.stdin,
    async write(bytes: Uint8Array): Promise<number> {
      const writer = child.stdin.getWriter();
      await writer.write(bytes).finally(() => writer.releaseLock());
      return bytes.length;
    },
    close: () => void child.stdin.close().catch(() => {}),
  };
  return {
    pid: child.pid,
    stdin,
    stdout: pipe("stdout"),
    stderr: pipe("stderr"),
    status: () =>
      child.status.then(({ signal, ...rest }) =>
        signal ? { ...rest, signal: signalNumber(signal) } : rest
      ),
    output: () => collect("stdout"),
    stderrOutput: () => collect("stderr"),
    kill: (signal?: Deno.Signal) => child.kill(signal),
    close: () => void child[Symbol.asyncDispose](),
  };
}
