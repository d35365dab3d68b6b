// What plans for services use: concurrent cases, and fixtures.

import { compareRuns, DENO, isWanted, NODE, report, RHUM } from "./compare.ts";
import { type Command, run, takeTurns } from "./measure.ts";

/** Writes a test file into a folder of its own, and returns its path. */
function write(folder: string, source: string): string {
  Deno.mkdirSync(folder, { recursive: true });
  Deno.writeTextFileSync(`${folder}/a.test.js`, source);
  return `${folder}/a.test.js`;
}

function waiting(from: string, options: string): string {
  return `import { describe, it } from "${from}";
let start, ended = 0;
describe("suite", ${options}, () => {
  for (let c = 0; c < 64; c++) it("case " + c, async () => {
    start ??= performance.now();
    await new Promise((done) => setTimeout(done, 100));
    if (++ended === 64) console.log("span=" + (performance.now() - start));
  });
});\n`;
}

/** 64 cases that each wait 100 ms, 16 at a time. */
export async function compareConcurrency(): Promise<void> {
  const vitest = write(
    "waiting_vitest",
    waiting("vitest", "{ concurrent: true }"),
  );
  const nodeTest = write(
    "waiting_node",
    waiting("node:test", "{ concurrency: 16 }"),
  );
  const commands: Record<string, Command> = {
    "Rhum": [
      ...RHUM,
      "--no-check",
      write("waiting_rhum", waiting("rhum/bdd", "{ concurrent: 16 }")),
    ],
    "Rhum, in turn": [
      ...RHUM,
      "--no-check",
      write("waiting_in_turn", waiting("rhum/bdd", "{}")),
    ],
    "Vitest": [
      NODE,
      "node_modules/vitest/vitest.mjs",
      "run",
      "--maxConcurrency=16",
      vitest,
    ],
    "node:test on Node": [NODE, "--test", nodeTest],
  };
  const title = "64 concurrent cases that each wait 100 ms";
  await compareRuns(title, 64, 5, commands);
  const withoutStartup = `${title}, without startup`;
  if (!isWanted(withoutStartup)) return;
  const span = async (command: Command): Promise<number> =>
    Number(/span=([\d.]+)/.exec(await run(command))![1]);
  report(withoutStartup, "ms", await takeTurns(commands, 3, span));
}

function plan(top: string, hooks: string, value: string): string {
  return `import { assertEquals, fixture, Rhum } from "rhum";
const open = () => ({ state: 1, [Symbol.dispose]() { this.state = 0; } });
${top}
Rhum.testPlan("plan", () => {
  for (let s = 0; s < 500; s++) Rhum.testSuite("suite " + s, () => {
    ${hooks}
    for (let c = 0; c < 20; c++) Rhum.testCase("case " + c, () => assertEquals(${value}.state, 1));
  });
});
Rhum.run();\n`;
}

/** A value that is opened and disposed of for each case. */
export async function compareFixtures(): Promise<void> {
  const hooks = `Rhum.beforeEach(() => { value = open(); });
    Rhum.afterEach(() => value[Symbol.dispose]());`;
  const withFixture = plan("const value = fixture(open);", "", "value()");
  await compareRuns("10000 cases with a fixture", 10_000, 21, {
    "Rhum": [DENO, "test", "--no-check", write("with_fixture", withFixture)],
    "with two hooks": [
      DENO,
      "test",
      "--no-check",
      write("with_hooks", plan("let value;", hooks, "value")),
    ],
  });
}
