// The fixtures of `test.extend`.

import { tree } from "../../bdd/suite_tree.ts";
import type { Group } from "../../runner/tree.ts";
import { Array, Error, Map, Object, WeakMap } from "../../runtime/globals.ts";
import { defined, type Fixture, fixtureOf } from "../../scope/fixture.ts";
import { defineValue } from "../../scope/patcher.ts";
import { append, currentScope, type Task } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { type Callable, type Fields, isObject } from "../../values/kinds.ts";
import { inject, isProvided } from "./inject.ts";
import { namesTakenBy } from "./parameters.ts";
import { type Paused, runUntilPause } from "./pause.ts";

/** From the shortest. Each file has an isolate to itself, or acts as if it had, so it is a worker too. */
const SCOPES = ["test", "file", "worker"];

interface Definition {
  readonly name: string;
  /** A function gets the context and `use`. */
  readonly value: unknown;
  readonly needs: string[];
  readonly scope: string;
  readonly auto: boolean;
  /** The one of this name that it replaces, and may ask for. */
  readonly base?: Definition;
  /** Set once a file's fixture has been asked for. */
  ask?: Fixture;
}

type Definitions = Map<string, Definition>;

/** Where fixtures are put. */
interface Target {
  readonly context: object;
  readonly made: Set<object>;
  /** Takes the end of a case's fixture. A group's hook has none. */
  readonly onEnd?: (end: Task) => void;
}

function isOptions(value: unknown): value is Fields {
  return isObject(value) && ["auto", "injected", "scope"].some((key) => Object.hasOwn(value, key));
}

/** The builder's function returns its value, and may name one cleanup. */
function withUse(build: Callable): Callable {
  return async (context: object, use: Callable): Promise<void> => {
    let cleanup: Task | undefined;
    const onCleanup = (task: Task): void => {
      if (cleanup) throw new Error("Cannot call onCleanup() twice in a fixture. Make it two.");
      cleanup = task;
    };
    await use(await build(context, { onCleanup }));
    await cleanup?.();
  };
}

/** Reads `({ name: value })`, where a value may be `[value, options]`, or `(name, [options], value)`. */
function readArguments([first, second, third]: unknown[]): [string, unknown, Fields?][] {
  if (typeof first === "string") {
    const hasOptions = third !== undefined || isOptions(second);
    return [
      hasOptions ? [first, third === undefined ? {} : third, second as Fields] : [first, second],
    ];
  }
  if (!isObject(first)) {
    throw new Error(`Cannot define the fixtures ${format(first, 80)}: pass an object, or a name.`);
  }
  return Object.entries(first).map(([name, given]) =>
    Array.isArray(given) && isOptions(given[1]) ? [name, given[0], given[1]] : [name, given]
  );
}

function faultIn({ scope, needs }: Definition, all: Definitions): string | undefined {
  const rank = SCOPES.indexOf(scope);
  if (rank < 0) return `its scope is ${format(scope, 80)}. Make it one of ${SCOPES.join(", ")}.`;
  const shorter = needs.find((name) =>
    all.has(name) && SCOPES.indexOf(all.get(name)!.scope) < rank
  );
  if (shorter) return `it asks for "${shorter}", which ends sooner. Give both one scope.`;
}

/** The definitions with those that a call adds. */
function define(earlier: Definitions, args: unknown[]): Definitions {
  const all = new Map(earlier);
  for (const [name, given, options] of readArguments(args)) {
    const base = all.get(name);
    const { scope = "test", auto = false } = (options ?? base ?? {}) as Partial<Definition>;
    const own = (options?.injected && isProvided(name) ? inject(name as never) : undefined) ??
      given;
    const needs = typeof own === "function" ? namesTakenBy(own, 0) : [];
    const value = typeof own === "function" && typeof args[0] === "string" ? withUse(own) : own;
    defined.hasFileFixtures ||= scope !== "test";
    all.set(name, { name, value, needs, scope, auto, base });
  }
  for (const definition of all.values()) {
    const fault = faultIn(definition, all);
    if (fault) throw new Error(`Cannot define the fixture "${definition.name}": ${fault}`);
  }
  return all;
}

async function valueOf(definition: Definition, { context, onEnd }: Target): Promise<unknown> {
  const { value, scope } = definition;
  const name = `the fixture "${definition.name}"`;
  if (scope === "test" && !onEnd) {
    throw new Error(
      `Cannot use ${name} in a group's hook: it lasts for one case. Give it { scope: "file" }.`,
    );
  }
  if (typeof value !== "function") return value;
  const make = async (): Promise<Paused> => {
    const paused = await runUntilPause((use) => value(context, use), name, "use()");
    if (scope === "test") onEnd!(paused.resume);
    else append(currentScope()!.cleanups, paused.resume);
    return paused;
  };
  const ask = scope === "test"
    ? make
    : definition.ask ??= fixtureOf({ make, name, isForFile: true });
  return (await ask() as Paused).value;
}

/** The fixtures of one `test` function. */
export class Fixtures {
  readonly #overrides = new WeakMap<Group, Definitions>();

  constructor(private definitions: Definitions = new Map()) {}

  /** These, with those that a call of `test.extend` adds. */
  extend(args: unknown[]): Fixtures {
    return new Fixtures(define(this.definitions, args));
  }

  /** Replaces some, for the group that is being declared. */
  override(args: unknown[]): void {
    const { group } = tree;
    if (group) this.#overrides.set(group, define(this.#in(group), args));
    else this.definitions = define(this.definitions, args);
  }

  /** Makes the automatic ones, those of these names, and all that they ask for. */
  async provide(names: string[], group: Group, target: Target): Promise<void> {
    const all = this.#in(group);
    const add = async (definition: Definition | undefined, askers: Definition[]): Promise<void> => {
      if (!definition || target.made.has(definition)) return;
      const chain = [...askers, definition];
      if (askers.includes(definition)) {
        const cycle = chain.map(({ name }) => `"${name}"`).join(" asks for ");
        throw new Error(`Cannot make a fixture that needs itself: ${cycle}. Break the cycle.`);
      }
      for (const name of definition.needs) {
        await add(name === definition.name ? definition.base : all.get(name), chain);
      }
      const value = await valueOf(definition, target);
      // The context is a function, whose own `name` and `length` are read-only.
      defineValue(target.context, definition.name, value, true);
      target.made.add(definition);
    };
    for (const each of all.values()) {
      const isAutomatic = each.auto && (each.scope !== "test" || target.onEnd);
      if (isAutomatic || names.includes(each.name)) await add(each, []);
    }
  }

  #in({ suites }: Group): Definitions {
    const nearest = suites.findLast((group) => this.#overrides.has(group));
    return nearest ? this.#overrides.get(nearest)! : this.definitions;
  }
}
