import { commandSettings, type TagChoice } from "../runtime/protocol.ts";

/** Whether text can be a tag: one word, and none of those that join tags in `--tags`. */
export function isTag(value: unknown): boolean {
  return typeof value === "string" && /^(?!(and|or|not)$)[^\s()]+$/.test(value);
}

/** Whether a case with these tags is chosen. */
export function holds(choice: TagChoice, tags: readonly string[]): boolean {
  if (typeof choice === "string") return tags.includes(choice);
  const { operator, operands } = choice;
  if (operator === "and") return operands.every((each) => holds(each, tags));
  return operands.some((each) => holds(each, tags)) === (operator === "or");
}

/** Whether `--tags` leaves a case out. The command is told of each tag, to find a mistyped one. */
export function isLeftOutByTags(tags: readonly string[] = []): boolean {
  const { tags: given } = commandSettings();
  if (!given) return false;
  for (const tag of tags) if (!given.seen.includes(tag)) given.seen.push(tag);
  return !holds(given.choice, tags);
}
