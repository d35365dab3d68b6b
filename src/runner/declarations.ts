import { Array, Error, Object, Promise, Reflect } from "../runtime/globals.ts";
import { frameOfUrl } from "../runtime/paths.ts";
import { fileDeclarations, registry } from "../runtime/protocol.ts";
import { fromCaller } from "../runtime/stack.ts";
import { collectingChecks, endOfFileWork, inScope, Scope, type Task } from "../scope/scope.ts";
import { format } from "../values/format.ts";
import { type Callable, isThenable } from "../values/kinds.ts";
import { faultInFunction, faultInParameters } from "./callback_faults.ts";
import { runnerError } from "./errors.ts";
import { faultInOptions, faultInOverlap, inheritOptions, type TestOptions } from "./options.ts";
import { makeEntry, placeAbove } from "./place.ts";
import { setupGroup } from "./setup_hooks.ts";
import { testFile } from "./test_file.ts";
import { type Case, Group, type HookKind, nextSerial } from "./tree.ts";

const MAX_DEPTH = 100;
const ONE_FUNCTION =
  "Pass each function in a call of its own, and a hook's timeout as { timeout }.";
const NO_OPTIONS: TestOptions = {};

/** What can be declared with a name. */
export type NodeKind = "plan" | "suite" | "case";

/** How many groups' bodies are running, in all trees together. */
let openBodies = 0;

/** Builds one runner's tree from the user's calls, and refuses those that make no sense. */
export class Declarations {
  /** Cases that are not registered yet. */
  readonly queue: Case[] = testFile.queues.create();
  /** The user's call that is in progress. */
  #call?: { entry: Callable; place: string | undefined };
  #group?: Group;

  /** Binds a public method so that it records the caller's line, even through a subclass's override. */
  bind(method: Callable, runner?: object): Callable {
    const entry: Callable = makeEntry((args, place) => {
      const outer = this.#call;
      this.#call ??= { entry, place };
      try {
        return Reflect.apply(method, runner, args);
      } finally {
        this.#call = outer;
      }
    });
    return entry;
  }

  /** What `skip` and `only` declare here. */
  get nextKind(): NodeKind {
    if (!this.#group) return "plan";
    return this.#group.kind === "plan" ? "suite" : "case";
  }

  /** The group whose body is running. */
  get group(): Group | undefined {
    return this.#group;
  }

  /** Whether the caller is in a group's body, but not in one of this tree. */
  get isInAnotherTree(): boolean {
    return openBodies > 0 && !this.#group;
  }

  /** Whether what is declared here will never run. */
  get isSkipping(): boolean {
    return this.#group?.options.skip === true;
  }

  /** Declares a node from the arguments `name, [options], fn`, with `forced` over its options. */
  add(kind: NodeKind, args: readonly unknown[], forced?: TestOptions): void {
    const parent = this.#group;
    const fault = this.faultInTiming() ?? faultInPosition(kind, parent) ?? faultInArguments(args);
    if (fault) this.refuse(`declare the ${kind} ${format(args[0], 80)}`, fault);

    const own = args.length === 3 ? args[1] as TestOptions | undefined : undefined;
    const options = own || forced ? { ...own, ...forced } : undefined;
    const add = (): unknown =>
      this.declare(kind, args[0] as string, options, args.at(-1) as Task, parent);
    if (parent) add();
    else this.declareInFile(add);
  }

  /** Declares at the top level, in a way that can be repeated for the next file of the isolate. */
  declareInFile(add: () => void): void {
    let place: string | undefined;
    const addInPlace = (): string | undefined => {
      const start = this.queue.length;
      add();
      // When it is repeated, the user's line is no longer on the stack.
      const lone = this.queue.length === start + 1 ? this.queue[start] : undefined;
      if (lone) Object.assign(lone, { place: place ??= lone.place });
      return this.queue[start]?.place;
    };
    fileDeclarations().declare(addInPlace, addInPlace);
  }

  /** Declares a node whose arguments have been checked. If it is a group, it is returned. */
  declare(
    kind: NodeKind,
    name: string,
    own: TestOptions | undefined,
    fn: Task,
    parent: Group | undefined,
    hooks?: readonly (readonly [HookKind, unknown])[],
  ): Group | undefined {
    let options = parent?.options ?? NO_OPTIONS;
    if (own) options = inheritOptions(options, own);
    const isNewPool = kind !== "case" && !!own?.concurrent;
    const pool = options.concurrent && !isNewPool ? parent!.pool ?? parent : undefined;
    const fault =
      (kind !== "case" ? faultInDepth(parent) : !options.skip && faultInParameters(fn)) ||
      (pool && own && faultInOverlap(options, pool.options));
    if (fault) this.refuse(`declare the ${kind} ${format(name, 80)}`, fault);

    const group = kind === "case"
      ? undefined
      : new Group(kind, name, options, parent ?? setupGroup());
    if (group && options.concurrent) group.pool = pool ?? group;
    const stack = registry()?.stackFor(this.#place());
    if (group) group.stacks = stack ? [stack, ...parent?.stacks ?? []] : parent?.stacks;
    hooks?.forEach(([kind, hook]) => this.addHook(kind, hook as Task, group));
    if (group && !options.skip) this.#runBody(group, fn);
    else if (!group || !this.#listSkipped(group, fn)) {
      const [place, serial] = [this.#place(), nextSerial()];
      const added: Case = { name, group: parent, options, fn, place, serial, standsFor: group };
      if (stack) added.stack = stack;
      if (pool && !options.skip) (added.pool = pool).overlapping.push(added);
      this.queue.push(added);
    }
    return group;
  }

  /** Runs a body for a group that is declared already. The group is open until an async one ends. */
  fill(group: Group, body: Task): unknown {
    const [parent, call] = [this.#group, this.#call];
    const leave = (): void => void ([this.#group, this.#call] = [parent, call]);
    [this.#group, this.#call] = [group, undefined];
    let result: unknown;
    try {
      result = collectingChecks(testFile.bodies.checks, body);
    } finally {
      if (!isThenable(result)) leave();
    }
    return isThenable(result) ? Promise.resolve(result).finally(leave) : result;
  }

  /** Adds a hook to a group, by default the one whose body is running. */
  addHook(kind: HookKind, fn: Task, group = this.#group, timeout?: number): void {
    const outside = "it is outside any group. Move it into a testPlan() or testSuite() body.";
    const fault = this.faultInTiming() ?? (group ? faultInFunction(fn) : outside) ??
      (group!.options.skip ? undefined : faultInParameters(fn));
    if (fault) this.refuse(`declare the ${kind} hook`, fault);
    group!.hooks[kind].push({ fn, place: this.#place(), timeout });
    if (timeout && (kind === "afterAll" || (kind === "afterEach" && group!.kind === "plan"))) {
      testFile.closingTime += timeout;
    }
  }

  /** Throws for a misuse, at the user's line. */
  refuse(action: string, fault: string): never {
    throw fromCaller(new Error(this.#misuse(action, fault)), this.#call?.entry ?? this.refuse);
  }

  /** Fails the file for a misuse at its end, unless the result has been called by then. */
  expectCall(action: string, fault: string): () => void {
    const message = this.#misuse(action, fault);
    const check: PromiseLike<never> = {
      then: (...handlers) => Promise.reject<never>(runnerError(message)).then(...handlers),
    };
    if (!this.isSkipping) endOfFileWork.add(check);
    return () => endOfFileWork.delete(check);
  }

  /** Refuses an argument after the last that a method takes, since it would be lost. */
  refuseExtra(action: string, extra: readonly unknown[], mend = ONE_FUNCTION): void {
    // `hooks.forEach(Rhum.afterEach)` adds an index and the array.
    const isFromLoop = typeof extra[0] === "number" && Array.isArray(extra[1]);
    if (isFromLoop || extra.every((value) => value === undefined)) return;
    this.refuse(
      action,
      `${format(extra[0], 80)} follows its function, and would be ignored. ${mend}`,
    );
  }

  #misuse(action: string, fault: string): string {
    return `Cannot ${action} (${frameOfUrl(this.#place())}): ${fault}`;
  }

  #place(): string {
    return this.#call?.place ?? placeAbove(this.#call?.entry ?? this.#place);
  }

  #runBody(group: Group, body: Task): void {
    const parent = this.#group;
    const call = this.#call;
    this.#group = group;
    this.#call = undefined;
    openBodies++;
    try {
      const result = collectingChecks(testFile.bodies.checks, body);
      if (isThenable(result)) testFile.bodies.track(result, group.options.skip === true);
    } finally {
      openBodies--;
      this.#group = parent;
      this.#call = call;
    }
  }

  /** Calls a skipped body only to list its cases, and says whether it listed any. */
  #listSkipped(group: Group, body: Task): boolean {
    const start = this.queue.length;
    const scope = new Scope();
    try {
      inScope(scope, () => this.#runBody(group, body));
    } catch {
      this.queue.splice(start);
    }
    // A stub that a skipped body makes must not reach the cases that do run.
    while (scope.cleanups.length > 0) scope.cleanups.pop()!();
    return this.queue.length > start;
  }

  /** Why nothing can be declared now, and the mend. */
  faultInTiming(): string | undefined {
    if (this.#group) return;
    if (testFile.bodies.isAfterAwait()) {
      return "its group's body has already ended at an await. " +
        "Declare before the first await, and move async set-up into beforeAll().";
    }
    if (testFile.runs.isRunning) {
      return "a case is already running. Declare it in a group's body, or use t.step().";
    }
  }
}

function faultInPosition(kind: NodeKind, parent: Group | undefined): string | undefined {
  if (kind === "case") {
    return parent?.kind === "suite" ? undefined : "it is outside a suite. Wrap it in testSuite().";
  }
  if (kind === "plan" && parent) {
    return `it is inside the ${parent.kind} ${format(parent.path.at(-1), 80)}. ` +
      "Move it to the top level, or make it a testSuite().";
  }
}

function faultInDepth(parent: Group | undefined): string | undefined {
  if (parent && parent.path.length >= MAX_DEPTH) {
    return `groups nest more than ${MAX_DEPTH} deep. Flatten them, or end the helper's recursion.`;
  }
}

function faultInArguments(args: readonly unknown[]): string | undefined {
  if (typeof args[0] !== "string") return "its name is not a string. Pass a name first.";
  if (args.length > 3 || (args.length === 3 && typeof args[1] === "function")) {
    return "there is an argument after its function. Pass (name, options, fn), in that order.";
  }
  return faultInFunction(args.length > 1 ? args.at(-1) : undefined) ??
    (args.length === 3 && args[1] !== undefined ? faultInOptions(args[1]) : undefined);
}
