// The options that decide what becomes of a test's output, and of an error that nothing catches.

import { builtin } from "../../fakes/runtime.ts";
import { blame } from "../../runner/errors.ts";
import { listen } from "../../runner/stray_errors.ts";
import { testFile } from "../../runner/test_file.ts";
import { live, Object, Reflect, String } from "../../runtime/globals.ts";
import { append } from "../../scope/scope.ts";
import { linkTo } from "../module_runner/link.ts";
import { type ConfigCallbacks, runnerOptions } from "../options.ts";

const config = linkTo<ConfigCallbacks>();

/** Whether a function of the config returns `false`. If it throws, the run fails. */
function declines(name: string, ask: () => unknown): boolean {
  try {
    return ask() === false;
  } catch (error) {
    append(testFile.runs.lateErrors, blame(`The config's ${name} threw`, error));
    return false;
  }
}

function filterConsole(): void {
  const streamOf = (
    type: "stdout" | "stderr",
    print: (...args: string[]) => void,
  ): NodeJS.WritableStream =>
    new (builtin("stream").Writable)({
      decodeStrings: false,
      write(log: string, _: unknown, done: () => void): void {
        const isHidden = declines("onConsoleLog", () => config.onConsoleLog(log, type));
        if (!isHidden) print("%s", log.replace(/\n$/, ""));
        done();
      },
    });
  const { console } = live;
  const filtered = new (builtin("console").Console)({
    stdout: streamOf("stdout", console.log),
    stderr: streamOf("stderr", console.error),
  });
  for (const name of Object.keys(filtered)) Reflect.set(console, name, Reflect.get(filtered, name));
}

function isIgnored(thrown: unknown, type: string): boolean {
  const { dangerouslyIgnoreUnhandledErrors, onUnhandledError } = runnerOptions();
  const { name, message = String(thrown), stack } = Object(thrown);
  const fields = Object.entries(Object(thrown)).filter(([, value]) =>
    !/object|bigint/.test(typeof value)
  );
  const error = { ...Object.fromEntries(fields), name, message, stack, type };
  return (!!onUnhandledError &&
    declines("onUnhandledError", () => config.onUnhandledError(error))) ||
    !!dangerouslyIgnoreUnhandledErrors;
}

/** Applies `onConsoleLog`, `onUnhandledError` and `dangerouslyIgnoreUnhandledErrors`. */
export function followCallbacks(): void {
  const { onConsoleLog, onUnhandledError, dangerouslyIgnoreUnhandledErrors } = runnerOptions();
  if (onConsoleLog) filterConsole();
  if (!onUnhandledError && !dangerouslyIgnoreUnhandledErrors) return;
  listen("error", (event) => {
    if (isIgnored((event as ErrorEvent).error, "Uncaught Exception")) event.preventDefault();
  });
  listen("unhandledrejection", (event) => {
    const { reason } = event as PromiseRejectionEvent;
    if (isIgnored(reason, "Unhandled Rejection")) event.preventDefault();
  });
}
