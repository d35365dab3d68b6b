import { patchMember, requireProperty, type Restorable } from "./patcher.ts";

/**
 * Swaps a property's value until the case ends.
 *
 * ```ts
 * import { assertEquals, replace } from "rhum";
 *
 * const config = { retries: 3 };
 * {
 *   using _ = replace(config, "retries", 0);
 *   assertEquals(config.retries, 0);
 * }
 * assertEquals(config.retries, 3);
 * ```
 */
export function replace<T extends object, K extends keyof T>(
  object: T,
  key: K,
  value: T[K],
  options?: { create?: boolean },
): Restorable;
/** Sets a property until the case ends, adding it if it is absent. */
export function replace<T extends object, K extends PropertyKey>(
  object: T,
  key: K,
  value: K extends keyof T ? T[K] : unknown,
  options: { create: true },
): Restorable;
export function replace(
  object: object,
  key: PropertyKey,
  value: unknown,
  options?: { create?: boolean },
): Restorable {
  if (!options?.create) {
    requireProperty("replace", object, key, " To add it, pass { create: true }.");
  }
  return patchMember("replace", object, key, value, true);
}
