// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import {
  addEventListener,
  AggregateError,
  Deno,
  dispatchEvent,
  Error,
  globalThis,
  live,
  Map,
  Promise,
  Reflect,
  Set,
  Symbol,
} from "../../runtime/globals.ts";
import {
  commandSettings,
  DECLARATIONS_KEY,
  EXIT_GUARD_KEY,
  type ExitGuard,
  FILE_EVENT,
  NOTE_KEY,
  sharedGlobal,
  switchFile,
} from "../../runtime/protocol.ts";
import type { Callable } from "../../values/kinds.ts";
import type { Declarations, FileState } from "./shared_declarations.ts";
import { type Registration, standInForTest, type TestHolder } from "./test_stand_in.ts";

/** A test file that shares an isolate. */
export interface FileToLoad {
  name: string;
  url: string;
  snapshots: [key: string, text: string][];
}

/** Loads the files one by one, and runs each test with only its own file's hooks and matchers. */
export async function loadFiles(
  files: [file: FileToLoad, load: () => Promise<unknown>][],
  declarations: Declarations,
): Promise<void> {
  const { exit, test } = Deno;
  const settings = commandSettings();
  Reflect.set(globalThis, Symbol.for(DECLARATIONS_KEY), declarations);
  let holder: TestHolder | undefined;
  const standIn = standInForTest(test, () => holder);
  Reflect.set(Deno, "test", standIn);

  let entered: FileState | undefined;
  let running: { mayExit: boolean } | undefined;
  // An exit would end every file in the isolate, and with code 0 the run would pass. Even where
  // Deno refuses one, it first fires `unload`, for all the files.
  let exited: Error | undefined;
  Deno.exit = function guarded(code = Deno.exitCode): never {
    if (holder) {
      throw exited ??= new Error(`Deno.exit(${code}) was called while the file was loading`);
    }
    sharedGlobal<ExitGuard>(EXIT_GUARD_KEY)?.onExit?.(code, guarded);
    if (!running || running.mayExit) return exit(code);
    Deno.exitCode = code;
    throw new Error(`Test case attempted to exit with exit code: ${code}`);
  };
  let hasEnded = false;
  addEventListener("beforeunload", () => hasEnded = true);
  // A filter may leave out the test that reports a file, and the run must fail all the same.
  const unreported = new Set<Error>();
  addEventListener("unload", () => {
    if (!hasEnded) throw new Error("Deno.exit() ended an isolate that other files share");
    if (unreported.size > 0) throw new AggregateError(unreported, "Some files failed to load");
  });
  const report = ({ name, url }: FileToLoad, cause: unknown): void => {
    const error = new Error(`${name} failed to load`, { cause });
    unreported.add(error);
    const fn = (): never => {
      unreported.delete(error);
      throw cause;
    };
    Reflect.set(fn, Symbol.for("Deno.test.location"), `${url}:1:1`);
    Reflect.set(fn, Symbol.for(NOTE_KEY), { failsFile: true });
    test({ name: `${name} loads`, fn, retry: 0, repeats: 0 });
  };

  // Deno notices a top-level await that never resolves only once no file has a timer or a server left.
  const { setTimeout: startTimer, clearTimeout: stopTimer, console: { error: warn } } = live;
  for (const [file, load] of files) {
    const timer = startTimer(() => warn("%s is still loading.", file.name), 5000);
    const state: FileState = { url: file.url, changes: new Set(), reached: new Set() };
    const sharedFile = { url: file.url, snapshots: new Map(file.snapshots) };
    switchFile(sharedFile);
    const enter = async (): Promise<void> => {
      await settings.leaveFile?.();
      switchFile(sharedFile);
      declarations.enter(entered = state, false);
    };
    const wrap = (fn: Callable, mayExit: boolean) => (...args: unknown[]): Promise<unknown> => {
      const run = running = { mayExit };
      // Bound and chained, so that no frame of this module is in the test's stacks.
      return (entered === state ? Promise.resolve() : enter())
        .then(Reflect.apply.bind(undefined, fn, undefined, args))
        .finally(() => running === run && (running = undefined));
    };

    /** What the file has registered. As in Deno, it counts only if the file loads. */
    const held: Registration[] = [];
    let misuse: string | undefined;
    const hold = (registration: Registration, place?: string): void => {
      const add = (): string | undefined => {
        held.push(registration);
        return place;
      };
      declarations.declare(add, () => holder!.hold(registration, place));
    };
    holder = { hold, refuse: (what) => misuse = `${what} would reach the other files` };
    declarations.enter(state, true);
    try {
      exited = undefined;
      await load();
      if (settings.finishFile) await settings.finishFile(() => held.length > 0);
      if (exited) throw exited;
      declarations.finishLoading();
      dispatchEvent(new live.CustomEvent(FILE_EVENT, { detail: true }));
      misuse ??= declarations.fault;
      if (misuse) {
        throw new Error(
          `Cannot share an isolate: ${misuse}. ` +
            `Add the line "// rhum: own isolate" to ${file.name}.`,
        );
      }
      for (const register of held) register(wrap);
    } catch (error) {
      dispatchEvent(new live.CustomEvent(FILE_EVENT, { detail: false }));
      report(file, error);
    }
    stopTimer(timer);
  }
  holder = undefined;
  declarations.enter({ url: "", changes: new Set(), reached: new Set() }, false);
  if (Deno.test === standIn) Reflect.set(Deno, "test", test);
}
