// Runs suites through their own configs, beside the runners that they were written for.

import { APPLICATION_CASES, writeApplication } from "./application.ts";
import { compareRuns, isWanted, NODE, RHUM } from "./compare.ts";
import { type Command, run } from "./measure.ts";
import { VITEST } from "./real_work.ts";

const JEST: Command = [NODE, "node_modules/jest/bin/jest.js"];

/** Times one config under `--vitest` or `--jest`, and under that runner with a worker for each core. */
export async function compareWithRunner(
  title: string,
  cases: number,
  runner: "vitest" | "jest",
  config: string,
): Promise<void> {
  if (!isWanted(title)) return;
  const workers = `--maxWorkers=${navigator.hardwareConcurrency}`;
  const real: Command = [...runner === "jest" ? JEST : VITEST, `--config=${config}`, workers];
  const rhum: Command = [...RHUM, `--${runner}=${config}`, "-A", "--parallel"];
  await run([...real, "-u"]);
  await compareRuns(title, cases, 3, {
    "Rhum": rhum,
    "Rhum with --no-isolate": [...rhum, "--no-isolate"],
    [runner === "jest" ? "Jest" : "Vitest"]: real,
  });
}

/** Times the generated project under both flags. */
export async function compareToolchains(): Promise<void> {
  const configs = {
    vitest: (dir: string) => ({ test: { dir } }),
    jest: (dir: string) => ({ roots: [dir], transform: { "\\.ts$": "@swc/jest" } }),
  };
  for (const runner of ["vitest", "jest"] as const) {
    const title = `A project under --${runner}`;
    if (!isWanted(title)) continue;
    const path = `app.${runner}.mjs`;
    const config = configs[runner](writeApplication(runner));
    Deno.writeTextFileSync(path, `export default ${JSON.stringify(config)};`);
    await compareWithRunner(title, APPLICATION_CASES, runner, path);
  }
}
