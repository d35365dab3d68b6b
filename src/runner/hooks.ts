import { live, Set } from "../runtime/globals.ts";
import { frameOfUrl } from "../runtime/paths.ts";
import { append } from "../scope/scope.ts";
import { taskOf } from "./calls.ts";
import { blame } from "./errors.ts";
import { TREE_SEPARATOR } from "./names.ts";
import { type Attempt, type Steps, threw } from "./steps.ts";
import type { Group, Hook, HookKind } from "./tree.ts";

/** The case or group that hooks run for. */
export interface HookTarget {
  /** Their `this`. */
  readonly self: object | undefined;
  /** None of these runs for it again. */
  started?: Set<Hook>;
}

/** A hook, as an error names it. */
export function describeHook(group: Group, kind: HookKind): string {
  return `The ${kind} hook of ${nameGroup(group, `${group.kind} `)}`;
}

/** A group, as an error names it. */
export function nameGroup({ path }: Group, lead: string): string {
  return path.length > 0 ? `${lead}"${path.join(TREE_SEPARATOR)}"` : "the file";
}

/** Before hooks stop at the first that fails. After hooks all run. */
export function* runHooks(
  group: Group,
  kind: HookKind,
  target: HookTarget,
  errors: unknown[],
  attempt: Attempt,
): Steps {
  const { self } = target;
  const started = target.started ??= new Set();
  for (const hook of group.hooks[kind]) {
    if (started.has(hook)) continue;
    started.add(hook);
    const { fn, place, timeout } = hook;
    attempt.ownTimeout = timeout;
    const outcome = yield self ? taskOf(fn, self) : fn;
    if (outcome === undefined) continue;
    const name = `${describeHook(group, kind)} (${frameOfUrl(place)})`;
    // Deno blames the case for a timeout, which would send the reader to the wrong code.
    if (outcome === "abandoned") live.console.error(`${name} did not finish.`);
    else if (threw(outcome)) append(errors, blame(`${name} threw`, outcome.error));
    if (kind === "beforeAll" || kind === "beforeEach") return;
  }
}
