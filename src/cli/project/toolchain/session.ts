// Starts the Deno of a toolchain, and asks it.

import { messageReader } from "../../../runtime/marked_lines.ts";
import { ownModule } from "../../../runtime/own_source.ts";
import type { Answer, ToolchainControl } from "../../../runtime/suite.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { startInBackground } from "../../system/background_deno.ts";
import { followSignals, SIGNAL_ECHO } from "../../system/deno_process.ts";
import { printError } from "../../system/terminal.ts";

/** The flags with which Deno treats a project as Node does. */
export const AS_NODE: string[] =
  `--no-config --no-lock --no-check --node-modules-dir=manual --unstable-detect-cjs
  --unstable-bare-node-builtins --unstable-unsafe-proto`.split(/\s+/);

const STAGES: Record<keyof ToolchainControl, string> = {
  describe: "Cannot load the config",
  open: "Cannot load the config",
  refresh: "Cannot list the test files",
  readGraph: "Cannot tell which tests are affected",
  startCoverage: "Cannot collect coverage",
  reportCoverage: "Cannot report coverage",
  setUp: "The global set-up failed, so no test was started",
  close: "The global teardown failed",
};

/** A toolchain that has been started. */
export interface ToolchainSession {
  control: ToolchainControl;
  /** Ends it, and all that it started. */
  end(): Promise<void>;
}

function errorOf(
  kind: keyof ToolchainControl,
  { name, message, stack }: NonNullable<Answer["error"]>,
): UsageError {
  if (name === "Refusal") return new UsageError(message);
  const frames = stack?.split("\n").filter((line) =>
    /^\s+at /.test(line) &&
    !/node_modules|\b(ext|node):|\(<anonymous>\)|[\\/]toolchains[\\/]/.test(line)
  );
  return new UsageError([`${STAGES[kind]}: ${message}`, ...frames ?? []].join("\n"));
}

/** Starts a toolchain in this folder. What the config prints goes to stderr. */
export function startToolchain(cwd: string): ToolchainSession {
  const token = crypto.randomUUID();
  const deno = startInBackground(
    ["run", "-A", "--quiet", ...AS_NODE, ownModule("toolchains/main")],
    cwd,
  );
  deno.write(`${token}\n`);
  const waiting: { kind: keyof ToolchainControl; settle(answer: Answer): void }[] = [];
  const read = messageReader<Answer>(
    token,
    (answer) => waiting.shift()?.settle(answer),
    printError,
  );
  deno.stdout.setEncoding("utf8").on("data", read);

  let firstSignalAt: number | undefined;
  const stopFollowing = followSignals(() => {
    firstSignalAt ??= Date.now();
    // While tests run, it must last until the teardown.
    if (Date.now() - firstSignalAt > SIGNAL_ECHO || waiting.some(({ kind }) => kind !== "close")) {
      deno.killAll();
    }
  });
  const ended = deno.exited.then((code): Answer => (
    { error: { message: `the toolchain's Deno ended, with exit code ${code}.` } }
  ));
  const ask = (kind: keyof ToolchainControl) => async (...args: unknown[]) => {
    const answered = new Promise<Answer>((settle) => waiting.push({ kind, settle }));
    deno.write(`${JSON.stringify({ kind, args })}\n`);
    const { value, error } = await Promise.race([answered, ended]);
    if (error) throw errorOf(kind, error);
    return value;
  };
  return {
    control: Object.fromEntries(
      Object.keys(STAGES).map((kind) => [kind, ask(kind as keyof ToolchainControl)]),
    ) as unknown as ToolchainControl,
    async end(): Promise<void> {
      deno.closeInput();
      await ended.catch(() => {});
      deno.killAll();
      deno.stdout.destroy();
      read(null);
      stopFollowing();
    },
  };
}
