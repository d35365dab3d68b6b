// Splits a package script into its commands, as `sh` would.

/** One simple command. */
export interface ShellCommand {
  /** Each is a list of parts: text, and variables that are yet to be expanded. */
  words: Part[][];
  /** Why its words, or its part in the verdict, cannot be known without a shell. */
  obstacle?: string;
}

type Part = string | { variable: string; fallback: string; isQuoted: boolean };

const VARIABLE = /\$(?:(\w+)|\{(\w+)(?::?-([^}$`]*))?\})/y;
const OPERATOR = /&&|\|\||[;\n]|\d*>&\d|[|&<>()`]/y;

/** The commands of a script, in order. */
export function commandsOf(script: string): ShellCommand[] {
  const commands: ShellCommand[] = [{ words: [] }];
  let word: Part[] | undefined;
  let quote = "";
  const add = (part: Part): void => {
    if (!word) commands.at(-1)!.words.push(word = []);
    word.push(part);
  };
  const matchAt = (pattern: RegExp, at: number): RegExpExecArray | null =>
    Object.assign(pattern, { lastIndex: at }).exec(script);

  for (let at = 0; at < script.length; at++) {
    const char = script[at]!;
    const command = commands.at(-1)!;
    const variable = quote !== "'" && matchAt(VARIABLE, at);
    const operator = !quote && !(word && /\d/.test(char)) && matchAt(OPERATOR, at)?.[0];
    if (char === quote) quote = "";
    else if (quote === "'") add(char);
    else if (char === "\\" && (!quote || /["$`\\]/.test(script[at + 1] ?? ""))) {
      add(script[++at] ?? "");
    } else if (variable) {
      add({
        variable: variable[1] ?? variable[2]!,
        fallback: variable[3] ?? "",
        isQuoted: !!quote,
      });
      at += variable[0].length - 1;
    } else if (char === "`" || /^\$[({]/.test(script.slice(at, at + 2))) {
      command.obstacle = "it has a substitution";
      add(char);
    } else if (quote) add(char);
    else if (char === '"' || char === "'") (quote = char, add(""));
    else if (operator) {
      word = undefined;
      at += operator.length - 1;
      if (/^(&&|[;\n|&]|\|\|)$/.test(operator)) commands.push({ words: [] });
      else if (!operator.includes(">&")) command.obstacle ??= `it has "${operator}"`;
    } else if (/\s/.test(char)) word = undefined;
    else if (char === "#" && !word) break;
    else add(char);
  }
  if (quote) commands.at(-1)!.obstacle = "a quote is not closed";
  return commands.filter(({ words }) => words.length > 0);
}

/** A command's words, with the values of its variables. One outside quotes may make several, or none. */
export function expand(
  { words }: ShellCommand,
  variables: Record<string, string | undefined>,
): string[] {
  let mayAssign = true;
  return words.flatMap((parts) => {
    const head = parts.map((part) => typeof part === "string" ? part : "$").join("");
    const isAssignment = mayAssign &&= /^\w+=/.test(head);
    const made: string[] = [];
    let current: string | undefined;
    for (const part of parts) {
      const text = typeof part === "string" ? part : variables[part.variable] || part.fallback;
      if (typeof part === "string" || part.isQuoted || isAssignment) {
        current = (current ?? "") + text;
      } else {
        text.split(/\s+/).forEach((piece, i) => {
          if (i > 0 && current !== undefined) current = void made.push(current);
          if (piece) current = (current ?? "") + piece;
        });
      }
    }
    return current === undefined ? made : [...made, current];
  });
}
