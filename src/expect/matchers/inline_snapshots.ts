import { currentScope } from "../../scope/scope.ts";
import { type Chain, describeTexts, type Matcher, type Verdict } from "../verdict.ts";
import { offerUpdate, snapshotsToWrite } from "../../snapshots/update_rule.ts";
import { demandReadable, messagesOf, readSubject, readThrown } from "./snapshot_subject.ts";
import { inlineTexts } from "../../snapshots/formats/texts.ts";

/** Multi-line text is wrapped in line breaks, and indented to suit the code around it. */
function unindent(given: string): string {
  const text = given.replace(/\r\n?/g, "\n");
  const lines = text.split("\n");
  if (lines.length < 3 || lines[0]!.trim() !== "" || lines.at(-1)!.trim() !== "") return text;
  const body = lines.slice(1, -1);
  const indent = /^[^\S\n]*(?=\S)/m.exec(text)?.[0] ?? "";
  const isIndented = body.every((line) => line.startsWith(indent) || line.trim() === "");
  return body.map((line) => isIndented ? line.slice(indent.length) : line).join("\n");
}

/** @param forms The texts that match. The first is the one to write. */
export function judgeInline(
  chain: Chain,
  given: string | undefined,
  index: number,
  forms: string[],
): Verdict {
  // Only a serializer can put space at either end, and there it cannot be told from indentation.
  const texts = forms.map((form) => form.trim());
  const stored = given === undefined ? undefined : unindent(given).trim();
  const isMatch = stored !== undefined && texts.includes(stored);
  const toWrite = snapshotsToWrite();
  const met = { place: chain.place ?? "", index, given, text: texts[0]!, isMatch };
  const reason = toWrite &&
    offerUpdate(currentScope(), stored !== undefined, isMatch, () => toWrite.push(met));
  return {
    pass: isMatch || (toWrite !== undefined && reason === undefined),
    message: () =>
      stored === undefined
        ? `The snapshot is missing. ${reason ?? "To write it, run `rhum -u`."}\n\n${texts[0]}`
        : `${describeTexts(texts[0]!, stored)}\n\n` +
          (reason ?? "To update the snapshot, run `rhum -u`."),
  };
}

/** The matchers whose snapshots are stored in the test's source. */
export const inlineMatchers: Record<string, Matcher> = {
  toMatchInlineSnapshot(received: unknown, ...args: unknown[]): Verdict {
    demandReadable(received);
    const [value, given] = readSubject(this, received, args, "snapshot");
    return judgeInline(this, given, typeof args[0] === "object" ? 1 : 0, inlineTexts(value));
  },
  toThrowErrorMatchingInlineSnapshot(received: unknown, text: unknown): Verdict {
    const [error, given] = readThrown(this, received, text, "snapshot");
    // Vitest's form, then Jest's.
    return judgeInline(this, given, 0, [...inlineTexts(error), ...inlineTexts(messagesOf(error))]);
  },
};
