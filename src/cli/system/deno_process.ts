import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import process from "node:process";
import { Readable } from "node:stream";
import { LAUNCHER_VARIABLE } from "../../runtime/protocol.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { findDeno } from "./find_deno.ts";

type Signal = "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGKILL";
type Variables = Record<string, string>;

/** A Deno that has been started. */
export interface DenoProcess {
  stdout: Readable;
  stderr: Readable;
  /** Its exit code, once it has ended and its output is read. */
  ended: Promise<number>;
  kill(signal: Signal): void;
}

/** Launchers such as npx pass a signal on, so one Ctrl-C may arrive again within this many ms. */
export const SIGNAL_ECHO = 1000;

const children = new Set<Pick<DenoProcess, "kill">>();
const denos = new Set<DenoProcess>();
let interruption: Signal | undefined;

/** Starts Deno, with `env` over this process's environment. */
export function startDeno(args: string[], env: Variables = {}): DenoProcess {
  const child = (typeof Deno === "undefined" ? startFromNode : startFromDeno)(args, env);
  children.add(child);
  denos.add(child);
  if (interruption) child.kill(interruption);
  const outputs = [child.stdout, child.stderr].map((pipe) => once(pipe.setEncoding("utf8"), "end"));
  const ended = Promise.all([child.ended, ...outputs]).then(([code]) => code);
  return { ...child, ended: ended.finally(() => (children.delete(child), denos.delete(child))) };
}

/** Ends each Deno that `startDeno` has started. A global set-up goes on. */
export function stopDenos(): void {
  for (const deno of denos) deno.kill("SIGKILL");
}

/** Deno's node:child_process adds `-A` when it starts Deno, which would grant tests everything. */
function startFromDeno(args: string[], env: Variables): DenoProcess {
  const child = new Deno.Command(Deno.execPath(), { args, env, stdout: "piped", stderr: "piped" })
    .spawn();
  return {
    stdout: Readable.from(child.stdout, { objectMode: false }),
    stderr: Readable.from(child.stderr, { objectMode: false }),
    ended: child.status.then(({ code }) => code),
    kill(signal: Signal): void {
      try {
        child.kill(signal);
      } catch {
        // It has ended already.
      }
    },
  };
}

function startFromNode(args: string[], env: Variables): DenoProcess {
  const { child, ended } = spawnDeno(args, { stdio: ["inherit", "pipe", "pipe"], env });
  return { stdout: child.stdout!, stderr: child.stderr!, ended, kill: child.kill.bind(child) };
}

/** From Node, lets Deno take over the terminal, and resolves to its exit code. */
export function handOverToDeno(args: string[]): Promise<number> {
  const { child, ended } = spawnDeno(args, {
    stdio: "inherit",
    env: { [LAUNCHER_VARIABLE]: `${process.pid}` },
  });
  children.add(child);
  return ended;
}

/** From Node, starts Deno, with `options.env` over this process's environment. */
export function spawnDeno(
  args: string[],
  options: SpawnOptions,
): { child: ChildProcess; ended: Promise<number> } {
  const [program, ...lead] = findDeno();
  const child = spawn(program!, [...lead, ...args], {
    ...options,
    env: { ...process.env, ...options.env },
  });
  const ended = once(child, "exit").then(
    ([code, signal]) => code ?? 128 + constants.signals[signal as Signal],
    (error) => {
      const message = "Cannot run the tests: Deno was not found. " +
        "Get it with `npm install --save-dev deno`, or from https://deno.com.";
      throw error.code === "ENOENT" ? new UsageError(message) : error;
    },
  );
  return { child, ended };
}

/** Forwards termination signals to Deno, so that this process lives to clean up after it. */
export function relaySignals(): void {
  const relay = (signal: Signal): void => {
    interruption = signal;
    for (const child of children) child.kill(signal);
  };
  // Ctrl-C reaches Deno on its own, and a second signal at once would cut its report short.
  process.on("SIGINT", () => setTimeout(relay, 200, "SIGINT"));
  if (process.platform !== "win32") {
    for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => relay(signal));
  }
  process.stdout.on("error", () => relay("SIGTERM"));
  // A launcher that is killed outright passes no signal on.
  const [launcher, parent] = [Number(process.env[LAUNCHER_VARIABLE]), process.ppid];
  if (!launcher) return;
  setInterval(() => {
    if (!interruption && (process.ppid !== parent || !isAlive(launcher))) relay("SIGTERM");
  }, 200).unref();
}

/** Calls `kill` with each signal that is forwarded, until what it returns is called. */
export function followSignals(kill: (signal: Signal) => void): () => void {
  const follower = { kill };
  children.add(follower);
  if (interruption) kill(interruption);
  return () => children.delete(follower);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Whether a signal has asked the run to end. */
export function wasInterrupted(): boolean {
  return interruption !== undefined;
}
