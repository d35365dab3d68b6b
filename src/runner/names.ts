import { Deno } from "../runtime/globals.ts";

/** What joins the parts of a test's name. */
export const TREE_SEPARATOR = " › ";
/** What joins them in CI. */
export const FLAT_SEPARATOR = " | ";

/** Whether this value of the `CI` variable means "in CI". */
export function meansCi(value: string | undefined): boolean {
  return value !== undefined && !/^(|false|0)$/i.test(value);
}

/** The separator for this run. It never prompts for a permission. */
export function chooseSeparator(): string {
  const readable = Deno.permissions.querySync({ name: "env", variable: "CI" }).state === "granted";
  return readable && meansCi(Deno.env.get("CI")) ? FLAT_SEPARATOR : TREE_SEPARATOR;
}

/** A name as Deno reports it, with control characters escaped. */
export function escapeName(name: string): string {
  return name.replace(/\p{Cc}/gu, (character) => {
    const code = character.charCodeAt(0);
    return `\\${"btnvfr"[code - 8] ?? `x${code.toString(16).padStart(2, "0")}`}`;
  });
}
