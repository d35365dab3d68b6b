// Runs the contenders of one row, and prints it. The command's argument picks the rows by title.

import { type Command, median, memory, run, takeTurns, time } from "./measure.ts";

/** The programs in the temporary project. */
export const DENO: string = Deno.execPath();
export const NODE = "node_modules/node/bin/node";
export const RHUM: Command = [NODE, "node_modules/.bin/rhum"];

/** Whether a row was asked for. */
export function isWanted(title: string): boolean {
  return title.includes(Deno.args[0] ?? "");
}

/** Prints a row. A ratio is taken within each round, since the machine's speed changes from one to the next. */
export function report(
  title: string,
  unit: string,
  figures: Record<string, number[]>,
): void {
  console.log(`\n${title}`);
  for (const [name, samples] of Object.entries(figures)) {
    const ratio = median(
      samples.map((sample, round) => figures.Rhum![round]! / sample),
    );
    const beside = name === "Rhum" ? "" : `  Rhum / this = ${ratio.toPrecision(3)}`;
    console.log(
      `  ${name.padEnd(28)}${median(samples).toFixed(0).padStart(10)} ${unit}${beside}`,
    );
  }
}

/** Times whole test runs, each of which must pass `cases` cases. */
export async function compareRuns(
  title: string,
  cases: number,
  rounds: number,
  commands: Record<string, Command>,
): Promise<void> {
  if (!isWanted(title)) return;
  // The first run fills the caches, as a user's would.
  for (const command of Object.values(commands)) await run(command);
  report(
    title,
    "ms",
    await takeTurns(commands, rounds, (command) => time(command, cases)),
  );
  if (cases >= 10_000) {
    report(`${title}, peak memory`, "MB", await takeTurns(commands, 3, memory));
  }
}

/** Times one job of micro.js. */
export async function compareCalls(
  title: string,
  job: string,
  peers: string[],
): Promise<void> {
  if (!isWanted(title)) return;
  const libraries = Object.fromEntries(
    ["Rhum", ...peers].map((name) => [name, name]),
  );
  const measure = async (name: string): Promise<number> =>
    parseFloat(await run([DENO, "run", "-A", "micro.js", name, job]));
  report(title, "ns", await takeTurns(libraries, 5, measure));
}
