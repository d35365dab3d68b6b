import {
  Array,
  Error,
  Number,
  Object,
  Reflect,
  Symbol,
  TypeError,
  WeakMap,
} from "../runtime/globals.ts";
import { frameOfUrl } from "../runtime/paths.ts";
import { fromCaller, placesAbove } from "../runtime/stack.ts";
import { format } from "../values/format.ts";
import { isObject } from "../values/kinds.ts";
import { FixtureSet, Instance, type Recipe } from "./fixture_set.ts";
import { append, currentScope, enteredScope, frames, Scope, unswallowable } from "./scope.ts";

/** Gives the value that is made for the running case, or for its file. */
export type Fixture<T = unknown> = () => T;

/** How long a fixture lasts, and how long it may take. */
export interface FixtureOptions {
  /** With `"file"`, it is made once for the whole file. By default, each case has its own. */
  scope?: "case" | "file";
  /** Milliseconds that `make` may take, and then each step of its end. */
  timeout?: number;
}

const recipes = new WeakMap<object, Recipe>();

/** What the runner needs to know of the fixtures that have been defined, before any is made. */
export const defined = { hasFileFixtures: false, timeouts: 0 };

/** The scope of the file's fixtures, from when the first is asked for until they have ended. */
export const file: { scope?: Scope } = {};

/** What `fixture()` was given, if it returned this value. */
export function recipeOf(value: unknown): Recipe | undefined {
  return recipes.get(value as object);
}

/**
 * Defines something that cases need, and that ends by itself. The first call in a case runs `make`,
 * and later calls give the same value or promise. After the case's last hook, the value is disposed
 * of if it is disposable, and whatever `make` deferred, spied on or faked ends.
 *
 * ```ts
 * import { expect, fixture, Rhum } from "rhum";
 *
 * const cart = fixture(() => new Map([["tea", 1]]));
 *
 * Rhum.testSuite("a cart", () => {
 *   Rhum.testCase("can be emptied", () => {
 *     cart().clear();
 *     expect(cart().size).toBe(0);
 *   });
 *   Rhum.testCase("starts afresh", () => expect(cart().size).toBe(1));
 * });
 * Rhum.run();
 * ```
 */
export function fixture<T>(make: () => T, options: FixtureOptions = {}): Fixture<T> {
  const fault = faultInArguments(make, options, arguments.length);
  if (fault) throw fromCaller(new TypeError(`Cannot define the fixture: ${fault}`), fixture);
  const title = make.name ? `"${make.name}" ` : "";
  const name = `the fixture ${title}(${frameOfUrl(placesAbove(fixture, 1)[0] ?? "")})`;
  const { scope, timeout } = options;
  defined.hasFileFixtures ||= scope === "file";
  defined.timeouts += timeout ?? 0;
  return fixtureOf({ make, name, isForFile: scope === "file", timeout }) as Fixture<T>;
}

/** The function that asks for a recipe's value. */
export function fixtureOf(recipe: Recipe): Fixture {
  const ask = (): unknown => {
    const found = instanceFor(recipe);
    if (typeof found === "string") {
      throw fromCaller(new Error(`Cannot use ${recipe.name}: ${found}`), ask);
    }
    if (found.thrown) throw found.thrown.error;
    return found.result;
  };
  recipes.set(ask, recipe);
  return ask;
}

/** Finds or makes the instance that the running code gets, or says why it gets none. */
function instanceFor(recipe: Recipe): Instance | string {
  const frame = frames.current;
  // In a page, code after an await may or may not be that of the fixture that is being made.
  const isGuess = !!frame && frames.guesses.includes(frame);
  const asker = isGuess ? enteredScope() : currentScope();
  const maker = !isGuess && frame?.owner instanceof Instance ? frame.owner : undefined;
  if (!asker) return "no case or hook is running. Call it from one, or name it in a `use` option.";
  if (!recipe.isForFile && !asker.context) {
    const longer = maker?.recipe.name ?? asker.describe?.() ?? "code outside any case";
    return `it lasts for one case, and ${longer}, which lasts longer, asks for it. ` +
      'Give it { scope: "file" }, or ask for it in a case.';
  }
  const home = recipe.isForFile ? file.scope ??= makeFileScope() : asker;
  const fixtures = (home.fixtures ??= new FixtureSet(home)) as FixtureSet;
  let instance = fixtures.find(recipe);
  if (home.onLateFailure || instance?.hasEnded) {
    return "it has ended. Await the work that uses it, or ask for it before the cleanup starts.";
  }
  if (instance?.state === "making") {
    const cycle = maker && instance.pathTo(maker);
    if (cycle) {
      const names = [...cycle, instance].map(({ recipe }) => recipe.name);
      return `it needs itself, since ${names.join(" asks for ")}. Break the cycle.`;
    }
    if (!instance.ended) return "its function was stopped by a timeout, and never returned.";
    if (maker) append(maker.awaited ??= [], instance);
  }
  const pauseClock = maker?.pauseClock ?? asker.pauseClock;
  const resume = recipe.timeout && instance?.state !== "made" ? pauseClock?.() : undefined;
  instance ??= fixtures.make(recipe, maker, pauseClock);
  if (resume && instance.settled) instance.settled.then(resume);
  else resume?.();
  // A file's fixture that failed fails each case that asks for it, even one that looks away.
  if (recipe.isForFile && instance.state !== "made") {
    const promise = instance.result as Promise<unknown> | undefined;
    promise?.catch(() => {});
    if (asker !== home && instance.thrown) unswallowable(instance.thrown.error);
    else if (asker !== home) append(asker.pending, promise!);
  }
  return instance;
}

function makeFileScope(): Scope {
  return Object.assign(new Scope(), { describe: () => "the end of a file's fixture" });
}

function faultInArguments(make: unknown, options: unknown, count: number): string | undefined {
  if (typeof make !== "function") {
    return `it is ${format(make, 80)}. Pass a function that makes its value.`;
  }
  if (make.length > 0 || /GeneratorFunction$/.test(Reflect.get(make, Symbol.toStringTag) ?? "")) {
    return "its function takes a parameter or is a generator. Return the value, call the " +
      "fixtures that it needs, and pass its cleanup to Rhum.defer().";
  }
  if (!isObject(options) || Array.isArray(options) || count > 2) {
    return `its options are ${format(options, 80)}. Pass one object, of scope and timeout.`;
  }
  const { scope = "case", timeout = 0, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) return `${format(unknown)} is not an option. Use scope or timeout.`;
  if (scope !== "case" && scope !== "file") {
    return `its scope is ${format(scope, 80)}. Make it "case" or "file".`;
  }
  if (!Number.isInteger(timeout) || Number(timeout) < 0 || Number(timeout) >= 2 ** 31) {
    return `its timeout is ${format(timeout, 80)}. Make it a whole number of milliseconds.`;
  }
}
