import process from "node:process";
import { Readable } from "node:stream";
import { spawnDeno } from "./deno_process.ts";

/** A Deno that runs beside the tests, as for the global set-up. Its stderr is the command's. */
export interface BackgroundDeno {
  stdout: Readable;
  /** Its exit code. A process that it started may keep `stdout` open for longer. */
  exited: Promise<number>;
  write(text: string): void;
  closeInput(): void;
  /** Signals it alone. */
  terminate(): void;
  /** Kills it, and the processes that it started. */
  killAll(): void;
}

/** In its own process group, a server that it started outlasts Ctrl-C, and can be found at the end. */
const detached = process.platform !== "win32";

/** Starts Deno, with a stdin that stays open. */
export function startInBackground(args: string[], cwd?: string): BackgroundDeno {
  const { pid, ...child } = (typeof Deno === "undefined" ? fromNode : fromDeno)(args, cwd);
  const kill = (target: number, signal: string): void => {
    try {
      process.kill(target, signal);
    } catch {
      // It has ended already.
    }
  };
  let hasExited = false;
  return {
    ...child,
    exited: child.exited.finally(() => hasExited = true),
    // On Windows any signal kills, and Ctrl-C has reached it from the console.
    terminate: () => void (detached && !hasExited && kill(pid, "SIGTERM")),
    killAll: () => void ((detached || !hasExited) && kill(detached ? -pid : pid, "SIGKILL")),
  };
}

type Started = Pick<BackgroundDeno, "stdout" | "exited" | "write" | "closeInput"> & { pid: number };

/** Deno's node:child_process would add `-A`. */
function fromDeno(args: string[], cwd?: string): Started {
  const options = { args, cwd, detached, stdin: "piped", stdout: "piped" } as const;
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  const writer = child.stdin.getWriter();
  return {
    pid: child.pid,
    stdout: Readable.from(child.stdout, { objectMode: false }),
    exited: child.status.then(({ code }) => code),
    write: (text) => void writer.write(new TextEncoder().encode(text)).catch(() => {}),
    closeInput: () => void writer.close().catch(() => {}),
  };
}

function fromNode(args: string[], cwd?: string): Started {
  const { child, ended } = spawnDeno(args, { cwd, detached, stdio: ["pipe", "pipe", "inherit"] });
  child.stdin!.on("error", () => {});
  return {
    pid: child.pid!,
    stdout: child.stdout!,
    exited: ended,
    write: (text) => void child.stdin!.write(text),
    closeInput: () => child.stdin!.end(),
  };
}
