import assert from "node:assert/strict";
import { includes, red } from "./checks.ts";
import type { Project } from "./project.ts";

/**
 * Fails unless each row's source, as a file, is refused at its second line with the row's mend.
 * The `shared` rows run in one isolate, which costs far less. The others run under `deno test`.
 */
export async function refusesEach(
  write: (files: Record<string, string>) => Project,
  shared: string[][],
  isolated: string[][],
): Promise<void> {
  for (const [folder, rows] of Object.entries({ shared, isolated })) {
    const pathOf = (i: number) => `${folder}/m${i}_test.ts`;
    const project = write(Object.fromEntries(rows.map(([source], i) => [pathOf(i), source])));
    const run = rows === shared
      ? await project.rhum(["--no-check", "--no-isolate", folder])
      : await project.test([folder]);
    red(run, `| ${rows.length} failed`);
    for (const [i, [source, mend]] of rows.entries()) {
      const line = run.all.split("\n")
        .find((line) => line.includes("Cannot ") && line.includes(`${pathOf(i)}:2:`));
      assert.ok(line, `${source}\n${run.all}`);
      includes(line, mend);
    }
  }
}
