import { Error, JSON, Set, String } from "../runtime/globals.ts";
import { type CommandSettings, SETTINGS_KEY, sharedGlobal } from "../runtime/protocol.ts";

/**
 * The names and types of what the `globalSetup` modules provide. Until it is extended, `inject`
 * takes any name.
 *
 * ```ts
 * import "rhum";
 *
 * declare module "rhum" {
 *   interface ProvidedContext {
 *     databaseUrl: string;
 *   }
 * }
 * ```
 */
// deno-lint-ignore no-empty-interface
export interface ProvidedContext {}

// deno-lint-ignore no-explicit-any
type Provided = [keyof ProvidedContext] extends [never] ? Record<string, any> : ProvidedContext;

/** What the default export of a `globalSetup` module is given. */
export interface GlobalSetupContext {
  /** Makes a JSON value available to `inject`. */
  provide<Name extends keyof Provided & string>(name: Name, value: Provided[Name]): void;
}

const { parse } = JSON;

/**
 * A copy of the value that a `globalSetup` module provided under this name.
 *
 * ```ts
 * import { inject } from "rhum";
 *
 * export const getOrders = () => fetch(`${inject("serverUrl")}/orders`);
 * ```
 */
export function inject<Name extends keyof Provided & string>(name: Name): Provided[Name] {
  const refuse = (reason: string): never => {
    throw new Error(`Cannot inject "${String(name)}": ${reason}`);
  };
  const { provided, project } = sharedGlobal<CommandSettings>(SETTINGS_KEY) ?? refuse(
    'only a test that the rhum command runs gets the values of "globalSetup". ' +
      "Run rhum in place of deno test.",
  );
  if (!provided) {
    return refuse('no "globalSetup" module has run. Name one under "rhum" in deno.json.');
  }
  const visible = provided.filter(({ module }) =>
    !project || project.globalSetup?.includes(module)
  );
  const found = visible.findLast((each) => each.name === name);
  if (found) return parse(found.json);
  const names = [...new Set(visible.map((each) => `"${each.name}"`))].join(", ");
  return refuse(
    `no "globalSetup" module of this project provided it. ${
      names ? `Use ${names}, or provide it.` : "They provided nothing."
    }`,
  );
}
