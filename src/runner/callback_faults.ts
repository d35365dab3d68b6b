import { Function } from "../runtime/globals.ts";
import { format } from "../values/format.ts";
import { type Callable, tagOf } from "../values/kinds.ts";

const { toString } = Function.prototype;

/** What is wrong with a callback, and the mend. */
export function faultInFunction(fn: unknown): string | undefined {
  if (typeof fn !== "function") {
    return `its function is missing (got ${format(fn, 80)}). Pass a function as the last argument.`;
  }
  if (tagOf(fn).endsWith("GeneratorFunction")) {
    return "its function is a generator, whose body would never run. Use an async function.";
  }
}

/**
 * Refuses a case or hook in the callback style, which would end, and pass, before its checks ran.
 * @param data How many of its parameters are the user's own values, and may have any name.
 */
export function faultInParameters(fn: Callable, data = 0): string | undefined {
  const source = toString.call(fn);
  if (!source.includes("done") || !parametersOf(source).includes("done", data)) return;
  return 'its function has a parameter named "done", but Rhum waits for no callback. ' +
    "Make it async, or return a promise.";
}

/** The name of each parameter. A pattern has none. */
function parametersOf(source: string): string[] {
  const names = [""];
  let depth = 0;
  let previous = "";
  const tokens = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1|([\w$]+|=>|\S)/g;
  for (const [, , token] of source.matchAll(tokens)) {
    if (!token) continue;
    if (depth === 0 && token === "=>") return [previous];
    if (depth === 1 && token === ")") break;
    if (depth === 1 && token === ",") names.push("");
    else if (depth === 1 && (previous === "(" || previous === ",")) names[names.length - 1] = token;
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token)) depth--;
    previous = token;
  }
  return names;
}
