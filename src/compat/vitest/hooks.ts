// Vitest's hooks: those that wrap a case or group, and the order of the others.

import { root, tree } from "../../bdd/suite_tree.ts";
import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { faultInFunction } from "../../runner/callback_faults.ts";
import type { Case, Group, HookKind } from "../../runner/tree.ts";
import { Object, Promise, WeakMap } from "../../runtime/globals.ts";
import { currentScope } from "../../scope/scope.ts";
import type { Callable } from "../../values/kinds.ts";
import { faultInTimeout } from "../api/declarer.ts";
import { makeHooks } from "../api/hooks.ts";
import { hasToolchain } from "../options.ts";
import { adaptHook, withContext } from "./adapters.ts";
import type { Fixtures } from "./fixtures.ts";
import { type Paused, runUntilPause } from "./pause.ts";
import {
  addTeardown,
  aroundGroups,
  call,
  hookSequence,
  hookTimeout,
  tryOf,
  type Within,
} from "./tries.ts";

type AroundKind = "aroundAll" | "aroundEach";

interface Around {
  kind: AroundKind;
  fn: Callable;
  timeout: number;
  group: Group;
  fixtures?: Fixtures;
}

const arounds = new WeakMap<Group, Around[]>();

function aroundsOf(group: Group, kind: AroundKind): Around[] {
  return arounds.get(group)?.filter((each) => each.kind === kind) ?? [];
}

/** Runs a hook until it asks for its case or group. The rest of it runs as the scope ends. */
async function enter({ kind, fn, timeout, group, fixtures }: Around): Promise<void> {
  const scope = currentScope()!;
  const site = { scope, group, fixtures, stage: "aroundFixtures" } as const;
  const capture = (): Within =>
    inBrowser ? (work) => work() : builtin("async_hooks").AsyncLocalStorage.snapshot();
  const start = (): Promise<Paused> =>
    runUntilPause(
      (pause) => withContext(site, fn, [() => pause(capture())], true)(),
      `the ${kind} hook`,
      "its first argument",
    );
  const paused = await call(scope, start, timeout) as Paused | undefined;
  if (!paused) return;
  if (scope.testCase) tryOf(scope).within = paused.value as Within;
  else aroundGroups.push(paused.value as Within);
  addTeardown(scope, "around", () => {
    if (!scope.testCase) aroundGroups.pop();
    return call(scope, paused.resume, timeout);
  });
}

async function enterAll(list: Around[]): Promise<void> {
  for (const around of list) await enter(around);
}

/** Makes the six functions that declare hooks. Those of a group get these fixtures. */
export function makeViHooks<Add>(fixtures?: Fixtures): Record<HookKind | AroundKind, Add> {
  const makeAround = (kind: AroundKind): Add =>
    tree.bind((fn: Callable, timeout = hookTimeout()) => {
      const fault = tree.faultInTiming() ?? faultInFunction(fn) ?? faultInTimeout(timeout);
      if (fault) tree.refuse(`declare the ${kind} hook`, fault);
      const group = tree.group ?? root();
      arounds.set(group, [...arounds.get(group) ?? [], { kind, fn, timeout, group, fixtures }]);
    }) as Add;
  return {
    ...makeHooks<Add>((...args) => adaptHook(...args, fixtures), hasToolchain()),
    aroundAll: makeAround("aroundAll"),
    aroundEach: makeAround("aroundEach"),
  };
}

/** Puts each group's hooks in the order that `sequence.hooks` asks for, after its around hooks. */
export function arrangeHooks(groups: Group[]): void {
  const sequence = hookSequence();
  for (const group of groups) {
    for (const [kind, hooks] of Object.entries(group.hooks)) {
      if (sequence === "stack" && kind.startsWith("after")) hooks.reverse();
      if (sequence !== "parallel" || hooks.length < 2) continue;
      const all = hooks.splice(0);
      hooks.push({ fn: () => Promise.all(all.map(({ fn }) => fn())), place: all[0]!.place });
    }
    const own = aroundsOf(group, "aroundAll");
    if (own.length > 0) {
      group.hooks.beforeAll.unshift({ fn: () => enterAll(own), place: "aroundAll" });
    }
  }
  if (!groups.some((group) => aroundsOf(group, "aroundEach").length > 0)) return;
  // Those of all a case's groups come before any `beforeEach`.
  const fn = (): Promise<void> => {
    const { suites } = (currentScope()!.testCase as Case).group!;
    return enterAll(suites.flatMap((group) => aroundsOf(group, "aroundEach")));
  };
  groups[0]!.hooks.beforeEach.unshift({ fn, place: "aroundEach" });
}
