import type { TagChoice } from "../../runtime/messages.ts";
import { UsageError } from "./usage_error.ts";

const MAX_DEPTH = 100;

/** Reads the value of `--tags`. `not` binds most tightly, and `or` least. */
export function parseTags(text: string): TagChoice {
  const tokens = text.match(/[()]|[^\s()]+/g) ?? [];
  let at = 0;
  const refuse = (fault: string): never => {
    throw new UsageError(
      `Cannot use --tags=${JSON.stringify(text)}: ${fault}. Write, say, --tags="db and not slow".`,
    );
  };
  const expected = (what: string): never =>
    refuse(`it needs ${what} ${at < tokens.length ? `before "${tokens[at]}"` : "at its end"}`);
  const takes = (token: string): boolean => tokens[at] === token && ++at > 0;
  const series = (operator: "and" | "or", operand: () => TagChoice): TagChoice => {
    const operands = [operand()];
    while (takes(operator)) operands.push(operand());
    return operands.length === 1 ? operands[0]! : { operator, operands };
  };
  const choice = (depth: number): TagChoice => series("or", () => series("and", () => term(depth)));
  const term = (depth: number): TagChoice => {
    if (depth > MAX_DEPTH) refuse(`it nests more than ${MAX_DEPTH} deep`);
    if (takes("not")) return { operator: "not", operands: [term(depth + 1)] };
    if (!takes("(")) {
      return /^(and|or|\)|)$/.test(tokens[at] ?? "") ? expected("a tag") : tokens[at++]!;
    }
    const inner = choice(depth + 1);
    return takes(")") ? inner : expected('a ")"');
  };
  const whole = choice(0);
  return at < tokens.length ? expected('"and" or "or"') : whole;
}

/** The tags that an expression names. */
export function tagsIn(choice: TagChoice): string[] {
  return typeof choice === "string" ? [choice] : choice.operands.flatMap(tagsIn);
}
