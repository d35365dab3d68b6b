// Runs the `globalSetup` modules, in a Deno of their own. The command writes a token to stdin, and
// closes it when the teardowns are due. So they also run if the command is killed.

import type { ProvidedValue } from "../../../runtime/protocol.ts";
import { followVariables } from "./changed_variables.ts";
import { jsonFault } from "./json_fault.ts";
import { linesFor } from "../../../runtime/marked_lines.ts";
import type { Message, Stage } from "./messages.ts";

type Load = () => Promise<Record<string, unknown>>;

/** Once the run is interrupted, how many milliseconds a set-up, or each teardown, may still take. */
const GRACE = { "set-up": 2000, "tests": Infinity, "teardown": 10_000 };
const PULSE = 200;

// The modules may replace these.
const { exit, inspect, stdin, stdout } = Deno;
const later = setTimeout;
const now = performance.now.bind(performance);

/** A fault that Rhum found, for which a stack would say nothing. */
class Refusal extends Error {}

const provided: ProvidedValue[] = [];
const teardowns: [module: string, teardown: () => unknown][] = [];
const reported = new Set<unknown>();
let token = "";
let stage: Stage = "set-up";
let step: { module: string; startedAt: number; abandon(reason: unknown): void } | undefined;
let interruptedAt = Infinity;
let isOrphan = false;
let isFollowing = false;

function write(line: string): void {
  try {
    let bytes = new TextEncoder().encode(line);
    while (bytes.length > 0) bytes = bytes.subarray(stdout.writeSync(bytes));
  } catch {
    if (isOrphan) return;
    isOrphan = true;
    interrupt();
    // Printing to the closed pipe would throw, and cut a teardown short.
    console.log =
      console.info =
      console.debug =
      console.warn =
      console.error =
        () => {};
  }
}

function send(message: Message): void {
  linesFor(message, token).forEach(write);
}

function interrupt(): void {
  interruptedAt = Math.min(interruptedAt, now());
}

function report(error: unknown, module = step?.module): void {
  if (reported.has(error)) return;
  reported.add(error);
  const reason = error instanceof Refusal ? error.message : inspect(error);
  send({ kind: "failure", module, stage, reason });
}

/** Runs a set-up or a teardown, and reports its failure. */
async function attempt(module: string, work: () => unknown): Promise<void> {
  send({ kind: "starting", module });
  await new Promise((resolve, abandon) => {
    step = { module, startedAt: now(), abandon };
    Promise.resolve().then(work).then(resolve, abandon);
  }).catch(report);
  // A rejection that it left unhandled is raised only in a later task.
  await new Promise((resolve) => later(resolve, 0));
  step = undefined;
}

async function setUp(module: string, load: Load): Promise<void> {
  const provide = (name: unknown, value: unknown): void => {
    if (typeof name !== "string") {
      throw new TypeError(`Cannot provide ${inspect(name)}: the name must be a string.`);
    }
    const fault = jsonFault(value);
    if (fault) {
      throw new TypeError(
        `Cannot provide "${name}": ${fault}. Tests get it as JSON, so give plain data.`,
      );
    }
    if (stage !== "set-up") {
      throw new Error(`Cannot provide "${name}": the set-up has ended. Await this work in it.`);
    }
    provided.push({ module, name, json: JSON.stringify(value) });
  };
  const exports = await load();
  followInterruptions();
  if (typeof exports.default !== "function") {
    throw new Refusal(
      `${"default" in exports ? "Its default export is no function" : "It has no default export"}` +
        ". Export by default a function that sets up, and returns its teardown.",
    );
  }
  const result = await exports.default({ provide });
  if (typeof result === "function") teardowns.push([module, result]);
  else if (result !== undefined) {
    throw new Refusal(
      `It returned ${inspect(result, { depth: 0 })}. Return a teardown function, or nothing.`,
    );
  } else if (typeof exports.teardown === "function") {
    teardowns.push([module, exports.teardown as () => unknown]);
    throw new Refusal('It exports "teardown". Return that function from the default export.');
  }
}

/** Keeps this Deno alive for the teardowns, whatever the modules do. */
function guard(): void {
  const onStray = (event: Event, error: unknown): void => {
    event.preventDefault();
    report(error);
    if (stage === "set-up") step?.abandon(error);
  };
  addEventListener("error", (event) => onStray(event, event.error));
  addEventListener("unhandledrejection", (event) => onStray(event, event.reason));
  addEventListener("beforeunload", (event) => {
    event.preventDefault();
    step?.abandon(new Refusal("It waits for a promise that nothing is left to resolve."));
  });
  // `process.exit()` ends in the same call.
  Deno.exit = (code = Deno.exitCode): never => {
    const error = new Error(`It called exit(${code}). Return or throw instead.`);
    report(error);
    step?.abandon(error);
    throw error;
  };
}

/**
 * A listener or a timer keeps Deno from reporting a top-level `await` that never resolves. So these
 * start only once a module has loaded, before which there is nothing to tear down.
 */
function followInterruptions(): void {
  if (isFollowing) return;
  isFollowing = true;
  Deno.addSignalListener("SIGINT", interrupt);
  if (Deno.build.os !== "windows") {
    for (const signal of ["SIGTERM", "SIGHUP"] as const) Deno.addSignalListener(signal, interrupt);
  }
  Deno.unrefTimer(setInterval(() => {
    // A line with no message shows whether the command is alive, and flushes a partial line.
    write(`${token}+\n`);
    if (!step || now() - Math.max(interruptedAt, step.startedAt) < GRACE[stage]) return;
    step.abandon(new Refusal(`It was still running ${GRACE[stage]} ms after the interruption.`));
  }, PULSE));
}

/** Ends this Deno. The command would have killed the processes that the modules left. */
function end(): never {
  send({ kind: "done" });
  try {
    if (isOrphan && Deno.build.os !== "windows") Deno.kill(-Deno.pid, "SIGKILL");
  } catch {
    // That needs a full --allow-run.
  }
  return exit();
}

/** Sets up in order, waits for the tests, and tears down in reverse order. */
export async function runGlobalSetup(modules: [specifier: string, load: Load][]): Promise<void> {
  const buffer = new Uint8Array(64);
  token = new TextDecoder().decode(buffer.subarray(0, stdin.readSync(buffer) ?? exit(1)));
  guard();
  const changedVariables = followVariables();
  const mayGoOn = (): boolean => reported.size === 0 && interruptedAt === Infinity;
  for (const [module, load] of modules) {
    if (!mayGoOn()) break;
    await attempt(module, () => setUp(module, load));
  }
  if (mayGoOn()) {
    stage = "tests";
    send({ kind: "ready", results: { provided, variables: changedVariables() } });
    await stdin.read(buffer).catch(report);
  }
  stage = "teardown";
  while (teardowns.length > 0) await attempt(...teardowns.pop()!);
  end();
}
