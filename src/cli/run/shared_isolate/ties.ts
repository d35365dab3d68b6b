// Has Deno's parser tell which modules are tied to their isolate.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ownModule } from "../../../runtime/own_source.ts";
import type { Suspect } from "../../../runtime/protocol.ts";
import { startDeno } from "../../system/deno_process.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";

/** A text with none of these is not parsed. If it is tied all the same, that is refused as it happens. */
const MAY_BE_TIED = new RegExp(
  [
    /\b(assertSnapshot|sanitizeOnly|mockModule|resetModules|isolateModules\w*|unstable_\w+)\b/,
    /\b(Deno\.)?test\.(before\w+|after\w+|sanitizer)|\bDeno\.mainModule\b|\bt\.origin\b/,
    /=\s*Deno(\.test)?\s*([;,]|\n\s*[^.\s])|\bDeno(\.test)?\[/,
    /\.\s*only\b|\bonly\s*[(:]|\bonly\.\w|[{,]\s*only\s*[,}]|["'`]only["'`]/,
  ].map(({ source }) => source).join("|"),
);
const MAY_USE_RUNNER =
  /\b(spyOn|replaceProperty|(do|dont|set|un|doUn|deepUn)?[mM]ock["'\]]*\s*[(<])/;

function needsParser({ text, isTest, isShuffled }: Suspect): boolean {
  return MAY_BE_TIED.test(text) || (isTest && /\brequire\(\s*["'`]\./.test(text)) ||
    (isShuffled && /\bscope\b/.test(text)) ||
    (/\b(vi|vitest|jest)\b/.test(text) && MAY_USE_RUNNER.test(text));
}

/** Why each of these modules that is tied is, in words that follow its name. */
export async function findTies(modules: Suspect[]): Promise<Map<string, string>> {
  const suspects = modules.filter(needsParser);
  const ties = suspects.length > 0 ? await askParser(suspects) : [];
  return new Map(suspects.flatMap(({ url }, i) => ties[i] ? [[url, ties[i]]] : []));
}

function askParser(suspects: Suspect[]): Promise<(string | null)[]> {
  return inTemporaryFolder(async (folder) => {
    const [entry, answer] = [join(folder, "ties.mjs"), join(folder, "ties.json")];
    const text = JSON.stringify;
    writeFileSync(
      entry,
      `import { writeTies } from ${text(ownModule("isolate/find_ties"))};
      writeTies(JSON.parse(${text(text(suspects))}), ${text(answer)});`,
    );
    const deno = startDeno(["test", "-A", "--no-config", "--no-check", "--no-lock", entry]);
    deno.stdout.resume();
    deno.stderr.resume();
    if (await deno.ended !== 0) return suspects.map(() => "could not be parsed");
    return JSON.parse(readFileSync(answer, "utf8"));
  });
}
