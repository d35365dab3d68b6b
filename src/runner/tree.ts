import { Object } from "../runtime/globals.ts";
import type { TestNote } from "../runtime/protocol.ts";
import type { KeyedCase, Task } from "../scope/scope.ts";
import { TREE_SEPARATOR } from "./names.ts";
import type { TestOptions } from "./options.ts";

/** The four queues of hooks in a group. */
export type HookKind = "beforeAll" | "beforeEach" | "afterEach" | "afterAll";

/** A hook, and the `url:line:column` at which it was declared. */
export interface Hook {
  readonly fn: Task;
  readonly place: string;
  /** Milliseconds that it may take, which do not count against the case's. */
  readonly timeout?: number;
}

/** What `onCaseEnd` is told of a case. */
export interface CaseResult {
  /** The names of its groups, outermost first, and then its own. */
  readonly path: readonly string[];
  /** The `url:line:column` at which it was declared. */
  readonly location: string;
  /** Its tags, with those of its groups. */
  readonly tags: readonly string[];
  /** A `flaky` case passed on a retry. A `cancelled` one had started when the run was stopped. */
  readonly status: "passed" | "failed" | "flaky" | "skipped" | "cancelled";
  /** How many times it ran. */
  readonly attempts: number;
  /** How long all those took, with their hooks, in milliseconds. */
  readonly ms: number;
  /** What failed, in the last attempt that did. */
  readonly errors: readonly unknown[];
}

/** A pair of hook queues that stays open from one case to the next. */
export interface Layer {
  /** The group whose hooks these are. */
  readonly owner: Group;
  readonly before: HookKind;
  readonly after: HookKind;
  /** The group whose cases it encloses: the owner, or one suite of a plan. */
  readonly around: Group;
  /** What its opening threw. It is never opened again after that. */
  failure?: readonly unknown[];
}

/** Whether a layer has any hook, and so may hold a fixture that its cases share. */
export function hasHooks({ owner, before, after }: Layer): boolean {
  return owner.hooks[before].length + owner.hooks[after].length > 0;
}

/** A declared case. */
export interface Case extends KeyedCase {
  readonly name: string;
  /** Missing only from the entry that stands for a whole skipped top-level group. */
  readonly group: Group | undefined;
  readonly options: TestOptions;
  readonly fn: (t: Deno.TestContext) => unknown;
  readonly place: string;
  /** Its position among all declarations. */
  readonly serial: number;
  /** The skipped group that it is listed in place of. */
  readonly standsFor?: Group;
  /** Its groups stay open between tries, even if it is their last case. */
  readonly retriesInPlace?: boolean;
  /** If it is concurrent, the group whose cases it may overlap. */
  pool?: Group;
  /** The stack at its declaration, if the command needs that. */
  stack?: string;
  /** What the command is told of it. */
  note?: TestNote;
  /** Takes its result. */
  onEnd?: (result: CaseResult) => unknown;
  /** Its position among the registered cases. */
  index?: number;
  /** What Deno was given for a case whose fate matters before its test starts. */
  listed?: { name: string; ignore?: boolean; only?: boolean };
  /** Its timeout, if Rhum keeps that in place of Deno. */
  timeout?: number;
  checksLeaks?: boolean;
  watchesSteps?: boolean;
}

let declared = 0;

/** The position of the case or group that is being declared. */
export function nextSerial(): number {
  return ++declared;
}

/** A case's name with those of its groups, as errors give it. */
export function pathOf({ group, name }: Case): string {
  return [...group?.path ?? [], name].join(TREE_SEPARATOR);
}

/** A plan or a suite. It points to its ancestors, and cases point to it. */
export class Group {
  readonly hooks: Record<HookKind, Hook[]> = {
    beforeAll: [],
    beforeEach: [],
    afterEach: [],
    afterAll: [],
  };
  /** Names from the outermost group down to this one. */
  readonly path: readonly string[];
  /** The suites among those groups: their `beforeEach` and `afterEach` run around each case. */
  readonly suites: readonly Group[];
  /** What must be open for one of its cases to run, outermost first. */
  readonly layers: readonly Layer[];
  /** The last registered case beneath it that is not skipped, and the last one marked `only`. */
  last?: Case;
  lastOnly?: Case;
  /** The stacks at its declaration and at those of the groups around it, if the command needs them. */
  stacks?: string[];
  /** The nearest group, itself included, that sets `concurrent`. */
  pool?: Group;
  /** The cases whose `pool` it is. */
  readonly overlapping: Case[] = [];
  readonly serial: number = nextSerial();

  constructor(
    readonly kind: "plan" | "suite",
    name: string | undefined,
    readonly options: TestOptions,
    parent: Group | undefined,
    /** Whether its hooks and cases get an object as `this`. */
    readonly hasContext: boolean = parent?.hasContext ?? false,
  ) {
    this.path = Object.freeze(name === undefined ? [] : [...parent?.path ?? [], name]);
    this.suites = [...parent?.suites ?? [], ...kind === "suite" ? [this] : []];
    const layers = [...parent?.layers ?? []];
    if (parent?.kind === "plan") {
      layers.push({ owner: parent, before: "beforeEach", after: "afterEach", around: this });
    }
    layers.push({ owner: this, before: "beforeAll", after: "afterAll", around: this });
    this.layers = layers;
  }
}
