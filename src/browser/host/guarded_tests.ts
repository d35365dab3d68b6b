import { readFileSync } from "node:fs";

const CHECK = /typeof\s+(\w+\.)?Deno\b|["']Deno["']\s+in\b|\b(globalThis|window|self)\.Deno\b/;

/** Why a file that declared no tests is at fault, if it looks for a `Deno` that a page hides. */
export function faultInGuard(url: string): string | undefined {
  if (!url.startsWith("file:") || !CHECK.test(readFileSync(new URL(url), "utf8"))) return;
  return "The file checks for Deno, which a page hides from such checks, and declared no tests. " +
    "Declare them without the check.";
}
