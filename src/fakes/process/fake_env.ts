import { Deno, live, Map, Object, Set, String, Symbol, TypeError } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { type Restorable, restorable } from "../../scope/patcher.ts";
import { inScope, requireSoleCase, unswallowable } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { isObject, isThenable } from "../../values/kinds.ts";
import { install, makeRefusal } from "../install.ts";
import { builtin, requireDeno } from "../runtime.ts";
import { isLocalZone, watchLocalTime } from "../time/local_time.ts";

/**
 * Overrides environment variables, for `Deno.env` and `process.env`. `undefined` hides one.
 *
 * ```ts
 * import { assertEquals } from "rhum";
 * import { fakeEnv } from "rhum/fakes";
 *
 * using _ = fakeEnv({ PORT: "8000", HOME: undefined });
 * assertEquals([Deno.env.get("PORT"), Deno.env.has("HOME")], ["8000", false]);
 * ```
 */
export function fakeEnv(variables: Record<string, string | undefined>): Restorable {
  requireDeno("fakeEnv");
  requireSoleCase("use fakeEnv()");
  const isText = (value: unknown): boolean => value === undefined || typeof value === "string";
  // Object.entries() would find nothing in a Map or a promise, and only indices in an array.
  const isRecord = isObject(variables) && !(Symbol.iterator in variables) && !isThenable(variables);
  if (!isRecord || !Object.values(variables).every(isText)) {
    throw new MockError(
      `Cannot fake the variables ${
        format(variables)
      }: pass an object, and give each a string or undefined.`,
    );
  }
  // The real environment is shared by files that run in parallel, so writes stay in this layer too.
  const layer = new Map<string, [name: string, value: string | undefined]>();
  const keyOf = (name: string): string => Deno.build.os === "windows" ? name.toUpperCase() : name;
  const entryOf = (name: string): [string, string | undefined] | undefined =>
    layer.get(keyOf(name));
  let unwatch: (() => void) | undefined;
  const set = (name: string, value: string | undefined): void => {
    checkVariable(name, value);
    layer.set(keyOf(name), [name, value]);
    if (keyOf(name) === "TZ" && value !== undefined) unwatch ??= guardTimeZone();
  };
  // All are checked first, so that a refusal leaves no guard behind.
  for (const [name, value] of Object.entries(variables)) checkVariable(name, value);
  for (const [name, value] of Object.entries(variables)) set(name, value);

  const { get, has, toObject } = Deno.env;
  // Deno's process.env is a view of these methods.
  const patches = install([Deno.env, {
    get: (name: string) => entryOf(name) ? entryOf(name)![1] : get.call(Deno.env, name),
    has: (name: string) =>
      entryOf(name) ? entryOf(name)![1] !== undefined : has.call(Deno.env, name),
    set: (name: string, value: string) => set(name, String(value)),
    delete: (name: string) => set(name, undefined),
    toObject: () =>
      Object.fromEntries([
        ...Object.entries(toObject.call(Deno.env)).filter(([name]) => !entryOf(name)),
        ...[...layer.values()].filter(([, value]) => value !== undefined),
      ]),
  }], [live.process, {
    loadEnvFile(path: string = ".env"): void {
      const loaded = builtin("util").parseEnv(builtin("fs").readFileSync(path, "utf8"));
      for (const [name, value] of Object.entries(loaded)) if (!Deno.env.has(name)) set(name, value);
    },
  }]);
  return restorable(() => {
    patches.restore();
    unwatch?.();
    // A later fake may still read through this one.
    layer.clear();
  });
}

function checkVariable(name: string, value: string | undefined): void {
  if (!/^[^=\0]+$/.test(name) || value?.includes("\0")) {
    throw new TypeError(
      `Cannot set ${format(name)}: a name is not empty and has no "=", and nothing has a NUL.`,
    );
  }
}

/** Refuses local time while `TZ` names another zone than the real one. Returns the undo. */
function guardTimeZone(): () => void {
  const localZones = new Set<string>();
  const refuse = (use: string): void => {
    // A later fake may have changed or hidden it.
    const zone = Deno.env.get("TZ");
    if (zone === undefined || localZones.has(zone)) return;
    if (isLocalZone(zone)) return void localZones.add(zone);
    throw unswallowable(makeRefusal(
      `Cannot fake TZ for ${use}: that uses local time, and all the files of a run share one ` +
        `time zone. Set it for the run, as in TZ=${zone} deno test.`,
    ));
  };
  // A case may set TZ in a group's fake. The guard lasts as long as the fake, and not the case.
  return inScope(undefined, () => watchLocalTime(refuse));
}
