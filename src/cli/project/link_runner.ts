import { PAGE_RUNNER_KEY, type Runner } from "../../runtime/protocol.ts";
import { scanImports } from "../../runtime/scan_imports.ts";

/** What each runner's API is imported from. */
export const SPECIFIERS: Record<Runner, string> = { vitest: "vitest", jest: "@jest/globals" };

const RUNNER = `globalThis[Symbol.for("${PAGE_RUNNER_KEY}")]`;

/** The declarations that stand for the clause of an import, such as `a, { b as c }`. */
function declarationsOf(clause: string): string {
  const parts = clause.match(/\{[^}]*\}|\* as \S+|[^\s,]+/g) ?? [];
  return parts.map((part) => {
    const pattern = part.startsWith("{")
      ? part.replaceAll(" as ", ": ")
      : part.startsWith("*")
      ? part.slice("* as ".length)
      : `{ default: ${part} }`;
    return `var ${pattern} = ${RUNNER};`;
  }).join("");
}

/**
 * Points a bundle's imports of a runner, which the bundler left external, at Rhum's entry point. No
 * line moves, so the source map still holds.
 */
export function linkRunner(bundle: string, runner: Runner): string {
  const name = SPECIFIERS[runner];
  const pieces: string[] = [];
  let done = 0;
  for (const { specifier, kind, start } of scanImports(bundle).imports) {
    if (specifier.startsWith(`${name}/`) && kind === "static") {
      throw new Error(
        `Cannot import ${specifier}: Rhum stands in only for ${name} itself. ` +
          "For real input and screenshots, use rhum/browser.",
      );
    }
    if (specifier !== name) continue;
    const end = bundle.indexOf(`"${name}"`, start) + name.length + 2;
    const clause = bundle.slice(start, end).replace(/^import|(from )?"[^"]*"$/g, "");
    const linked = kind === "static" ? declarationsOf(clause) : `Promise.resolve(${RUNNER}`;
    pieces.push(bundle.slice(done, start), linked);
    done = end;
  }
  // The bundler renames `require`, so the scanner does not see these.
  return [...pieces, bundle.slice(done)].join("").replaceAll(`__require("${name}")`, RUNNER);
}
