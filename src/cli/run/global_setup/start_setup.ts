import process from "node:process";
import { Readable } from "node:stream";
import { spawnDeno } from "../../system/deno_process.ts";

/** The Deno of the global set-up. Its stderr is the command's. */
export interface SetupDeno {
  stdout: Readable;
  /** Its exit code. A process that it started may keep `stdout` open for longer. */
  exited: Promise<number>;
  closeInput(): void;
  /** Signals it alone. */
  terminate(): void;
  /** Kills it, and the processes that it started. */
  killAll(): void;
}

/** In its own process group, a server that it started outlasts Ctrl-C, and can be found at the end. */
const detached = process.platform !== "win32";

/** Starts Deno, and writes `input` to its stdin, which stays open. */
export function startSetupDeno(args: string[], input: string): SetupDeno {
  const { pid, ...child } = (typeof Deno === "undefined" ? fromNode : fromDeno)(args, input);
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

type Started = Pick<SetupDeno, "stdout" | "exited" | "closeInput"> & { pid: number };

/** Deno's node:child_process would add `-A`. */
function fromDeno(args: string[], input: string): Started {
  const options = { args, detached, stdin: "piped", stdout: "piped" } as const;
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  const writer = child.stdin.getWriter();
  writer.write(new TextEncoder().encode(input)).catch(() => {});
  return {
    pid: child.pid,
    stdout: Readable.from(child.stdout, { objectMode: false }),
    exited: child.status.then(({ code }) => code),
    closeInput: () => void writer.close().catch(() => {}),
  };
}

function fromNode(args: string[], input: string): Started {
  const { child, ended } = spawnDeno(args, { detached, stdio: ["pipe", "pipe", "inherit"] });
  child.stdin!.on("error", () => {}).write(input);
  return {
    pid: child.pid!,
    stdout: child.stdout!,
    exited: ended,
    closeInput: () => child.stdin!.end(),
  };
}
