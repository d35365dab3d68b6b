// Follows the Deno of the global set-up, from its start to its end, and prints its failures.

import { constants } from "node:os";
import { followSignals, SIGNAL_ECHO } from "../../system/deno_process.ts";
import { shortPath } from "../../system/paths.ts";
import { printError } from "../../system/terminal.ts";
import type { SetupResults } from "../../../runtime/messages.ts";
import { messageReader } from "../../../runtime/marked_lines.ts";
import type { Message } from "../setup_process/messages.ts";
import { startInBackground } from "../../system/background_deno.ts";

/** A global set-up that has been started. */
export interface SetupSession {
  /** Resolves to nothing if no test may start. */
  ready: Promise<SetupResults | undefined>;
  /** Runs the teardowns, and resolves to an exit code. */
  end(): Promise<number>;
}

/** How many ms to wait for the end of stdout, which a process that left the group may hold open. */
const DRAIN = 500;
/** After this many ms, a set-up or teardown that is still running is named. */
const SLOW = 10_000;

const FAILED = {
  "set-up": "The global set-up%s failed, so no test was started.",
  "tests": "The global set-up%s failed while the tests ran.",
  "teardown": "The teardown of the global set-up%s failed.",
};

/** Starts Deno with these arguments. What the modules print goes to `output`. */
export function startSession(args: string[], output: { write(text: string): void }): SetupSession {
  const token = crypto.randomUUID();
  const deno = startInBackground(args);
  deno.write(token);
  let stage: keyof typeof FAILED = "set-up";
  let current: string | undefined;
  let notice: ReturnType<typeof setTimeout> | undefined;
  let [code, isDone] = [0, false];
  let onReady: (results?: SetupResults) => void;
  const ready = new Promise<SetupResults | undefined>((resolve) => onReady = resolve);

  const fail = (at: typeof stage, module: string | undefined, reason: string): void => {
    code ||= 1;
    const name = module ? ` ${shortPath(module)}` : "";
    printError(`error: ${FAILED[at].replace("%s", () => name)}\n${reason}\n`);
  };
  const onMessage = (message: Message): void => {
    if (message.kind !== "failure") clearTimeout(notice);
    if (message.kind === "starting") {
      current = message.module;
      const line = `Waiting for the global set-up ${shortPath(current)}.\n`;
      notice = setTimeout(printError, SLOW, line);
    } else if (message.kind === "failure") fail(message.stage, message.module, message.reason);
    else if (message.kind === "done") isDone = true;
    else {
      [stage, current] = ["tests", undefined];
      onReady(message.results);
    }
  };
  const read = messageReader(token, onMessage, (text) => text && output.write(text));
  const drained = new Promise((resolve) =>
    deno.stdout.setEncoding("utf8").on("data", read).on("end", resolve)
  );

  let firstSignalAt: number | undefined;
  const stopFollowing = followSignals((signal) => {
    firstSignalAt ??= Date.now();
    if (stage !== "tests") code ||= 128 + constants.signals[signal];
    if (Date.now() - firstSignalAt > SIGNAL_ECHO) deno.killAll();
    // While tests run, the modules' own handlers would end what those tests still use.
    else if (stage !== "tests") deno.terminate();
  });

  const ended = deno.exited.then(async (exitCode) => {
    deno.killAll();
    let timer: ReturnType<typeof setTimeout> | undefined;
    await Promise.race([drained, new Promise((resolve) => timer = setTimeout(resolve, DRAIN))]);
    clearTimeout(timer);
    clearTimeout(notice);
    deno.stdout.destroy();
    read(null);
    if (!isDone) fail(stage, current, `Its Deno ended early, with exit code ${exitCode}.`);
    else if (exitCode !== 0 && code === 0) {
      fail(stage, undefined, `It set the exit code to ${exitCode}.`);
    } else if (stage === "set-up") code ||= 1;
  }).finally(() => (stopFollowing(), onReady()));
  // `end` reports it.
  ended.catch(() => {});

  return {
    ready,
    async end(): Promise<number> {
      // Otherwise the last line would be Deno's "ok".
      if (stage === "tests" && code !== 0) {
        printError("error: The global set-up failed: see above.\n");
      }
      stage = "teardown";
      if (firstSignalAt !== undefined) deno.terminate();
      deno.closeInput();
      await ended;
      return code;
    },
  };
}
