// Records and answers the calls of every double. Except to match arguments, a call uses no method
// that a test could have spied on, such as Array.prototype.push.

import { Array, Object, Reflect } from "../../runtime/globals.ts";
import { watchOutcome } from "../../runtime/promise_state.ts";
import { fromCaller, withMessage } from "../../runtime/stack.ts";
import { nextCall } from "../../scope/call_order.ts";
import { MockError } from "../../scope/mock_error.ts";
import { append, currentChecks, type Scope, type Task, unswallowable } from "../../scope/scope.ts";
import { argumentsMatch } from "../../values/equal.ts";
import { formatArguments, plural } from "../../values/format.ts";
import { type Callable, isClass } from "../../values/kinds.ts";
import { VerificationError } from "../verification_error.ts";
import { CallHistory, CONSTRUCTED, RETURNED, THREW } from "./call_history.ts";
import { type CallRecord, listOf } from "./call_record.ts";
import { deepCopy } from "./copy.ts";

/** What the engine needs of a `whenCalledWith` branch. */
type Branch = { readonly args: readonly unknown[]; readonly history: CallHistory };

/** An answer, for the calls that match a branch or for all. */
export interface Answer {
  readonly respond: Callable;
  readonly branch: Branch | undefined;
  /** For a `Once` answer: it has served its call, or been reported as unused. */
  isUsed?: boolean;
}

/** How a mock was called indirectly: through a branch, or a static such as `native`. */
interface IndirectCall {
  /** The branch that was called. */
  branch?: Branch;
  /** If the call would go to `original`, it goes to `real`. */
  original?: Callable;
  real?: Callable;
}

const { apply, construct } = Reflect;

/**
 * How often all mocks have been cleared (which a reset does too) and reset. Each mock catches up
 * when it is next used, so there is no list of mocks to keep them alive.
 */
export class Epoch {
  clears = 0;
  resets = 0;
  /** The latest reset was that of a restore. */
  isRestore = false;
}

const shared = new Epoch();
/** That of new mocks, and that of those which all files of an isolate use. A file may have its own. */
export const epochs: { current: Epoch; readonly shared: Epoch } = { current: shared, shared };

/** The ways in which other runners' mocks differ from one another. */
interface MockManner {
  /** Whether a mock that is called with `new` takes its implementation's prototype. */
  inherits: boolean;
  /** Whether `withImplementation` returns the mock. */
  chainsTemporary: boolean;
  /** Whether `getMockImplementation` gives one that was set for the next call only. */
  showsOnce: boolean;
}

/** The state of one mock function: its answers and its calls. */
export class Engine {
  /** The default implementation, which `Once` answers override. */
  implementation: Callable | undefined;
  /** `whenCalledWith`'s permanent answers, oldest first. */
  rules: Answer[] | undefined;
  /** `Once` answers, oldest first. Those before `nextOnce` are all used. */
  once: Answer[] | undefined;
  nextOnce = 0;
  hasOnceRules = false;
  isStrict = false;
  copiesArguments = false;
  name: string | undefined;
  /** How often it has been reset, by which its branches know to forget their calls. */
  resets = 0;
  /** Maps each call's `this` to the one that is recorded and used. */
  receive: ((context: unknown, isNew: boolean) => unknown) | undefined;
  /** The implementation when no answer is set. It survives a reset. */
  fallback: Callable | undefined;
  /** The function that a spy replaced, and how to put it back. */
  spy: { original: Callable; scope: Scope | undefined; restore(): void } | undefined;
  /** Set if its members mean what another runner's do, and not what Rhum's do. */
  manner: MockManner | undefined;
  /** The implementation that a reset brings back. */
  initial: Callable | undefined;
  /** The one that a reset leaves in its place, unless that is part of a restore. */
  afterReset: Callable | undefined;
  /** Whether `new` throws if the implementation is no constructor, as an arrow function is not. */
  needsConstructor = false;
  /** Whether it has a `restore` method, which a deep mock would take for one of the mocked object's. */
  hasRestore = true;
  /** Changes what `.mock` shows. */
  view: ((record: CallRecord) => CallRecord) | undefined;
  readonly epoch: Epoch = epochs.current;
  #history: CallHistory | undefined;
  #clears = this.epoch.clears;
  #resets = this.epoch.resets;
  #toBeUsed: { checks: Task[]; answers: Answer[] } | undefined;

  /** @param label Its name in messages, unless `mockName` sets one. */
  constructor(implementation: Callable | undefined, private readonly label: string) {
    this.implementation = implementation;
  }

  /** Catches up with `clearAllMocks` and `resetAllMocks`. */
  sync(): this {
    const { epoch } = this;
    if (this.#clears === epoch.clears) return this;
    if (this.#resets === epoch.resets) this.clear();
    else this.reset(epoch.isRestore);
    this.#clears = epoch.clears;
    this.#resets = epoch.resets;
    return this;
  }

  get record(): CallRecord {
    const { record } = this.sync().#history ??= new CallHistory();
    return this.view ? this.view(record) : record;
  }

  get title(): string {
    return this.name ?? this.label;
  }

  get unused(): Answer[] {
    return this.once?.filter((answer) => !answer.isUsed) ?? [];
  }

  clear(): void {
    this.#history = undefined;
  }

  reset(isRestore = false): void {
    this.forgetAnswers();
    if (this.afterReset && !isRestore) this.implementation = this.afterReset;
    this.#history = this.name = undefined;
    this.resets++;
  }

  forgetAnswers(): void {
    this.implementation = this.initial;
    this.rules = this.once = undefined;
    this.nextOnce = 0;
    this.isStrict = false;
  }

  /** Saves the current answers, and returns a function that restores them. */
  keepAnswers(): () => void {
    const { implementation, isStrict, copiesArguments, name } = this;
    const kept = { implementation, isStrict, copiesArguments, name, nextOnce: 0 };
    const [rules, once] = [this.rules?.slice(), this.once?.slice()];
    return () => void Object.assign(this, kept, { rules, once });
  }

  /** Serves one call of `mock`. */
  call(
    mock: Callable,
    context: unknown,
    args: ArrayLike<unknown>,
    newTarget: Callable | undefined,
    via?: IndirectCall,
  ): unknown {
    if (this.receive) context = this.receive(context, newTarget !== undefined);
    const history = this.sync().#history ??= new CallHistory();
    const order = nextCall();
    const recorded = this.copiesArguments ? deepCopy(Array.from(args)) : args;
    const at = history.begin(order, context, recorded);
    const { page } = history;
    const endOnCalled = via?.branch?.history.beginWithEnd(order, context, recorded);
    let endOnBranch: typeof endOnCalled;
    let value: unknown;
    let ending = THREW;
    try {
      let respond = this.implementation ?? this.fallback;
      const answer = (this.once || this.rules || this.isStrict) && this.#choose(mock, args);
      if (answer) {
        const { branch } = answer;
        respond = answer.respond;
        if (branch !== via?.branch) {
          endOnBranch = branch?.history.beginWithEnd(order, context, recorded);
        }
      }
      if (via && respond === via.original) respond = via.real;
      const extended = newTarget !== undefined && this.#extend(mock, respond);
      const constructs = extended ||
        (newTarget !== undefined && !!respond && this.#constructs(respond));
      if (constructs) {
        value = construct(
          respond ?? Object,
          args,
          newTarget === mock && !extended ? respond : newTarget,
        );
        if (extended) this.receive?.(value, true);
      } else if (respond) value = apply(respond, context, args);
      ending = constructs ? CONSTRUCTED : RETURNED;
    } catch (error) {
      throw value = error;
    } finally {
      history.end(page, at, ending, value);
      endOnBranch?.(ending, value);
      endOnCalled?.(ending, value);
    }
    watchOutcome?.(value);
    return value;
  }

  /** Fails the case unless it uses these `Once` answers. The error points at `callee`'s caller. */
  expectAllUsed(answers: Answer[], callee: Callable): void {
    const checks = currentChecks();
    if (!checks || answers.length === 0) return;
    if (this.#toBeUsed?.checks === checks) {
      return answers.forEach((a) => append(this.#toBeUsed!.answers, a));
    }
    this.#toBeUsed = { checks, answers };
    const { title } = this;
    const origin = fromCaller(new VerificationError(""), callee);
    append(checks, () => {
      const unused = answers.filter((answer) => !answer.isUsed);
      if (unused.length === 0) return;
      for (const answer of unused) answer.isUsed = true;
      const count = plural(unused.length, "unused Once answer");
      throw withMessage(
        origin,
        `The strict mock ${this.name ?? title} has ${count}:${listAnswers(unused)}`,
      );
    });
  }

  /** Has an instance inherit from the mock, and the mock from its implementation. */
  #extend(mock: Callable, respond: Callable | undefined): boolean {
    if (!this.manner?.inherits || mock.prototype?.constructor !== mock) return false;
    if (!respond) return true;
    // An automatic mock's prototype has the mocked methods already.
    if (this.receive) return !!respond.prototype;
    return !!respond.prototype &&
      (respond.prototype === mock.prototype ||
        Reflect.setPrototypeOf(mock.prototype, respond.prototype));
  }

  #constructs(respond: Callable): boolean {
    return this.needsConstructor || isClass(respond) ||
      (respond === this.spy?.original && "prototype" in respond);
  }

  /** Precedence: `whenCalledWith` answers before general ones, then `Once` before permanent. */
  #choose(mock: Callable, args: ArrayLike<unknown>): Answer | undefined {
    const { once = [], rules = [], implementation } = this;
    while (once[this.nextOnce]?.isUsed) this.nextOnce++;
    let chosen: Answer | undefined;
    for (let i = this.nextOnce; i < once.length && (this.hasOnceRules || !chosen); i++) {
      const answer = once[i]!;
      if (answer.isUsed) continue;
      if (!answer.branch) chosen ??= answer;
      else if (argumentsMatch(args, answer.branch.args)) return use(answer);
    }
    for (let i = rules.length - 1; i >= 0; i--) {
      if (argumentsMatch(args, rules[i]!.branch!.args)) return rules[i];
    }
    if (chosen) return use(chosen);
    // A strict spy throws instead of calling the original.
    if (!this.isStrict || (implementation && implementation !== this.spy?.original)) return;
    const expected = [...this.unused, ...rules];
    const message =
      `The strict mock ${this.title} has no answer for the call ${formatArguments(args)}. ` +
      (expected.length > 0 ? `It expects:${listAnswers(expected)}` : "It expects no more calls.");
    throw unswallowable(fromCaller(new MockError(message), mock));
  }
}

function use(answer: Answer): Answer {
  answer.isUsed = true;
  return answer;
}

/** Lists the calls that these answers wait for. */
export function listAnswers(answers: readonly Answer[]): string {
  return listOf(answers, ({ branch }) => branch ? formatArguments(branch.args) : "any call");
}
