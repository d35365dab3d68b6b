// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// Stands between a file and `Deno.test`. Deno's reports leave out which file a test belongs to and
// how often it was tried, and its filter knows only names.

import { eachName } from "../runtime/each_name.ts";
import { Array, Deno, Map, Object, Proxy, Reflect } from "../runtime/globals.ts";
import type { IsolateSetup } from "../runtime/messages.ts";
import { NOTE_KEY, OWN_HOOK_KEY, type Registry, type TestNote } from "../runtime/protocol.ts";
import { currentStack } from "../runtime/current_stack.ts";
import type { Tell } from "./messenger.ts";
import type { TestList } from "./test_list.ts";

// deno-lint-ignore no-explicit-any
type Callable = (...args: any[]) => any;
type Fields = Record<string | symbol, unknown>;
/** Given a call's target, arguments and place, it gives the arguments to call it with, if any. */
type Prepare = (target: Callable, args: unknown[], site: CallSite) => unknown[] | undefined;

interface CallSite {
  fileName: string;
  lineNumber: number;
  columnNumber: number;
}

const NOTE = Symbol.for(NOTE_KEY);
const OWN_HOOK = Symbol.for(OWN_HOOK_KEY);
const LOCATION = Symbol.for("Deno.test.location");

// Deno places a test at the nearest frame whose script is not named "ext:…", so this has such a name.
const TRAP = `(lookUp, prepare) => (target, _, args) => {
  const next = prepare(target, args, lookUp());
  return next && target(...next);
}`;

/** Sends every registration through `list`, and says whether it could. */
export function watchRegistrations(
  list: TestList,
  { settings, isListing, sources }: IsolateSetup,
  tell: Tell,
): (Registry & { running?: number }) | undefined {
  const core = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
  const makeTrap = core?.currentUserCallSite && core.evalContext?.(TRAP, "ext:rhum/test.js")[0];
  if (!makeTrap) return;
  const trap = (prepare: Prepare): Callable => makeTrap(core.currentUserCallSite, prepare);
  const mainModule = Deno.mainModule;
  const fileNow = (): string => settings.sharedFile?.url ?? mainModule;
  const positions = new Map<TestNote, number>();

  const registry: Registry & { running?: number } = {
    isListing,
    stackFor: (place) => sources || !place.startsWith(`${fileNow()}:`) ? currentStack() : undefined,
    positionOf: (note) => positions.get(note),
    tellTime: (note, ms) =>
      positions.has(note) && tell({ kind: "time", test: positions.get(note)!, ms }),
  };

  /** Counts the calls of a test's function as the trap is looked up, since a trap would be a frame. */
  const counted = (fn: Callable, test: number): Callable => {
    let isFirst = true;
    return new Proxy(fn, {
      get apply(): undefined {
        registry.running = test;
        if (!isFirst) tell({ kind: "retry", test });
        return void (isFirst = false);
      },
    });
  };

  const admit = (args: unknown[], site: CallSite, isOnly: boolean): unknown[] | undefined => {
    const options = (args.find((arg) => typeof arg === "object") ?? {}) as Fields;
    const fn = (args.findLast((arg) => typeof arg === "function") ?? options.fn) as
      & Callable
      & Fields;
    const name = typeof args[0] === "string" ? args[0] : options.name ?? fn?.name;
    // Deno will say what is wrong.
    if (typeof fn !== "function" || typeof name !== "string" || !name) return args;
    const place = `${fn[LOCATION] ?? `${site.fileName}:${site.lineNumber}:${site.columnNumber}`}`;
    let note = (options[NOTE] ?? fn[NOTE]) as TestNote | undefined;
    if (!note) {
      const stack = registry.stackFor(place);
      note = stack ? { stacks: [stack] } : {};
    }
    // A line may name a case that `only` would hide.
    const only = !sources && (isOnly || !!options.only) || undefined;
    const repeats = options.repeats as number | undefined;
    const test = list.add({ name, file: fileNow(), place, note, only, repeats });
    note.isLeftOut = test === undefined || isListing;
    if (test === undefined) return;
    positions.set(note, test);
    if (isListing && !note.failsFile) {
      return [{ name, fn, only, sanitizeOnly: false, ignore: true }];
    }
    let given = options.fn === fn ? { ...options, fn: counted(fn, test) } : options;
    if (settings.isDebugged && options.timeout) given = { ...given, timeout: undefined };
    const swap = (arg: unknown): unknown =>
      arg === fn ? counted(fn, test) : arg === options ? given : arg;
    return args.map(swap);
  };

  /** Deno's own would not show the names of the rows. */
  const eachOf =
    (register: Callable, real: Callable, isOnly: boolean) => (rows: unknown): Callable =>
      new Proxy(real(rows), {
        apply: trap((_, args, site) => {
          const [options, fn] = typeof args[1] === "function" ? [{}, args[1]] : args.slice(1);
          if (typeof args[0] !== "string" || typeof fn !== "function") return args;
          const own = fn as Callable & Fields;
          const place = own[LOCATION] ?? `${site.fileName}:${site.lineNumber}:${site.columnNumber}`;
          for (const [index, row] of (rows as unknown[]).entries()) {
            const run = own.bind(undefined, ...Array.isArray(row) ? row : [row]);
            Object.defineProperty(run, LOCATION, { value: place });
            if (own[NOTE]) Reflect.set(run, NOTE, { ...own[NOTE] });
            const next = admit([eachName(args[0], row, index), options ?? {}, run], site, isOnly);
            if (next) register(...next);
          }
        }),
      });

  const watched = (register: Callable, isOnly: boolean): Callable => {
    const { each } = register as Callable & { each?: Callable };
    if (each) Reflect.set(register, "each", eachOf(register, each, isOnly));
    return new Proxy(register, { apply: trap((_, args, site) => admit(args, site, isOnly)) });
  };

  const test = Deno.test as unknown as Callable & Record<string, Callable>;
  test.ignore = watched(test.ignore!, false);
  test.only = watched(test.only!, true);
  for (const kind of isListing ? ["beforeAll", "beforeEach", "afterEach", "afterAll"] : []) {
    const add = test[kind]!;
    test[kind] = (hook: Fields): void => hook?.[OWN_HOOK] && add(hook);
  }
  Reflect.set(Deno, "test", watched(test, false));
  if (sources) test.only = Deno.test;
  return registry;
}
