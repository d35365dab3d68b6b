import {
  type CommandSettings,
  FILE_EVENT,
  OWN_HOOK_KEY,
  SETTINGS_KEY,
} from "../../runner/command_settings.ts";
import type { Callable } from "../../values/kinds.ts";

/** A test file that shares an isolate. */
export interface FileToLoad {
  name: string;
  url: string;
  snapshots: [key: string, text: string][];
}

const KEYS = { event: FILE_EVENT, ownHook: OWN_HOOK_KEY, settings: SETTINGS_KEY };

/** Loads the files, one by one. It is sent as text, so it can use nothing outside itself. */
async function loadFiles(
  files: [file: FileToLoad, load: () => Promise<unknown>][],
  keys: typeof KEYS,
): Promise<void> {
  const { exit, test } = Deno;
  const LOCATION = Symbol.for("Deno.test.location");
  const settings: CommandSettings = Reflect.get(globalThis, Symbol.for(keys.settings));
  /** What the loading file has registered. As in Deno, it counts only if the file loads. */
  let held: (() => void)[] | undefined;
  let misuse: string | undefined;

  const hold = (register: Callable, _: unknown, given: unknown[]): void => {
    if (!held) return register(...given);
    const args = given.map((arg) => typeof arg === "object" && arg ? { ...arg } : arg);
    const options = args.find((arg) => typeof arg === "object") as Partial<Deno.TestDefinition>;
    if (options?.only) misuse = "only";
    const fn = Object(args.findLast((arg) => typeof arg === "function") ?? options?.fn);
    // Deno would take this module for the test's place.
    const own = fn[LOCATION];
    const place = own ?? /\w+:\/\/.*:\d+:\d+/.exec(new Error().stack!.split("\n")[2] ?? "")?.[0];
    held.push(() => {
      Reflect.set(fn, LOCATION, place);
      register(...args);
      Reflect.set(fn, LOCATION, own);
    });
  };
  const standIn = new Proxy(test, {
    apply: hold,
    get(_, key): unknown {
      const member = Reflect.get(test, key);
      if (key === "ignore") return new Proxy(member, { apply: hold });
      if (!/^(before|after|only|sanitizer)/.test(String(key))) return member;
      return new Proxy(member, {
        apply(_, __, args): void {
          if (!Object(args[0])[Symbol.for(keys.ownHook)]) misuse = `Deno.test.${String(key)}`;
          member(...args);
        },
      });
    },
  });
  Reflect.set(Deno, "test", standIn);

  // An exit would end every file in the isolate, and with code 0 the run would pass.
  let hasEnded = false;
  addEventListener("beforeunload", () => hasEnded = true);
  const refuseExit = Deno.exit = (code = 0): never => {
    throw new Error(`Deno.exit(${code}) was called while the file was loading`);
  };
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
    Reflect.set(fn, LOCATION, `${url}:1:1`);
    test({ name: `${name} loads`, fn, retry: 0, repeats: 0 });
  };

  for (const [file, load] of files) {
    const registrations: (() => void)[] = held = [];
    misuse = undefined;
    settings.sharedFile = { snapshots: new Map(file.snapshots) };
    try {
      await load();
      dispatchEvent(new CustomEvent(keys.event, { detail: true }));
      if (misuse) {
        throw new Error(
          `Cannot share an isolate: ${misuse} would reach the other files. ` +
            `Add the line "// rhum: own isolate" to ${file.name}.`,
        );
      }
      for (const register of registrations) register();
    } catch (error) {
      dispatchEvent(new CustomEvent(keys.event, { detail: false }));
      report(file, error);
    }
  }
  held = undefined;
  if (Deno.test === standIn) Reflect.set(Deno, "test", test);
  if (Deno.exit === refuseExit) Deno.exit = exit;
}

/** The text of a module that loads these files into its isolate. */
export function entryModule(files: readonly FileToLoad[]): string {
  // Each import is a literal, so that Deno needs no read permission for it and can watch it.
  const rows = files.map((file) =>
    `[${JSON.stringify(file)}, () => import(${JSON.stringify(file.url)})]`
  );
  return `await (${loadFiles})([\n${rows.join(",\n")}\n], ${JSON.stringify(KEYS)});\n`;
}
