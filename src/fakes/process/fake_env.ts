import { MockError } from "../../cleanup/mock_error.ts";
import { type Restorable, restorable } from "../../cleanup/patcher.ts";
import { format } from "../../values/format.ts";
import { isObject } from "../../values/kinds.ts";
import { install } from "../install.ts";

/**
 * Lays variables over the environment, for `Deno.env` and `process.env`. `undefined` hides one.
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
  const isText = (value: unknown): boolean => value === undefined || typeof value === "string";
  if (!isObject(variables) || !Object.values(variables).every(isText)) {
    throw new MockError(
      `Cannot fake the variables ${format(variables)}: give each a string or undefined.`,
    );
  }
  // The real environment is shared by files that run in parallel, so writes stay in this layer too.
  const layer = new Map(Object.entries(variables));
  const { get, has, toObject } = Deno.env;
  // Deno's process.env is a view of these methods.
  const patches = install([Deno.env, {
    get: (name: string) => layer.has(name) ? layer.get(name) : get.call(Deno.env, name),
    has: (name: string) =>
      layer.has(name) ? layer.get(name) !== undefined : has.call(Deno.env, name),
    set: (name: string, value: string) => void layer.set(name, String(value)),
    delete: (name: string) => void layer.set(name, undefined),
    toObject(): Record<string, string> {
      const all = toObject.call(Deno.env);
      for (const [name, value] of layer) {
        if (value === undefined) delete all[name];
        else all[name] = value;
      }
      return all;
    },
  }]);
  return restorable(() => {
    patches.restore();
    // A later fake may still read through this one.
    layer.clear();
  });
}
