// The rows that set Rhum beside what a user would pick instead.

import { existsSync } from "node:fs";
import { findBrowser } from "../src/browser/host/find_browser.ts";
import { APPLICATION_CASES, writeApplication, writeDomSuite } from "./application.ts";
import { compareRuns, DENO, isWanted, NODE, report, RHUM } from "./compare.ts";
import { type Command, memory, run, takeTurns, time } from "./measure.ts";
import { writeSuite } from "./suites.ts";

const WORKERS = navigator.hardwareConcurrency;
/** The command that runs Vitest once. */
export const VITEST: Command = [NODE, "node_modules/vitest/vitest.mjs", "run"];

/** Times the generated project, with the files in one isolate and in one each. */
export async function compareApplications(): Promise<void> {
  const [shared, apart] = [
    "A project, files sharing an isolate",
    "A project, an isolate a file",
  ];
  if (!isWanted(shared) && !isWanted(apart)) return;
  const rhum: Command = [...RHUM, writeApplication("rhum"), "--no-check"];
  const bare: Command = [
    DENO,
    "test",
    writeApplication("bare"),
    "--no-check",
    "--parallel",
  ];
  const vitest: Command = [
    ...VITEST,
    "--dir",
    writeApplication("vitest"),
    `--maxWorkers=${WORKERS}`,
  ];
  const bun: Command = [
    "node_modules/.bin/bun",
    "test",
    writeApplication("bun"),
  ];
  const jestConfig = {
    roots: [writeApplication("jest")],
    transform: { "\\.ts$": "@swc/jest" },
  };
  const jest: Command = [
    NODE,
    "node_modules/jest/bin/jest.js",
    `--config=${JSON.stringify(jestConfig)}`,
    `--maxWorkers=${WORKERS}`,
  ];
  for (const command of [rhum, bare, vitest, bun, jest]) {
    await run([...command, "-u"]);
  }

  await compareRuns(shared, APPLICATION_CASES, 7, {
    "Rhum": [...rhum, "--no-isolate"],
    "Rhum with --parallel": [...rhum, "--no-isolate", "--parallel"],
    "vitest --no-isolate": [...vitest, "--no-isolate"],
    "Mocha": [
      NODE,
      "node_modules/mocha/bin/mocha.js",
      `${writeApplication("mocha")}/*.ts`,
    ],
    "bun test": bun,
  });
  await compareRuns(apart, APPLICATION_CASES, 3, {
    "Rhum": [...rhum, "--parallel"],
    "Vitest": vitest,
    "Jest": jest,
    "Deno.test": bare,
  });
}

/** Times the command beside the `deno test` that it starts, and beside its runtime's own start. */
export async function compareCommand(): Promise<void> {
  const args = ["--no-check", writeSuite("rhum", 1, 20)];
  const idle = 'console.log("20 passed")';
  Deno.writeTextFileSync("idle.js", idle);
  await compareRuns("The command, on 20 cases", 20, 41, {
    "Rhum": [...RHUM, ...args],
    "Rhum, started by Deno": [DENO, "run", "-A", "npm:rhum/cli", ...args],
    "deno test": [DENO, "test", ...args],
    "starting Node": [NODE, "idle.js"],
    "starting Deno": [DENO, "run", "idle.js"],
  });
}

/** Sets the command on 100,000 cases beside itself on a tenth of them. */
export async function compareGrowth(): Promise<void> {
  const title = "The command, on ten times the cases";
  if (!isWanted(title)) return;
  const sizes = { "Rhum": 100_000, "on 10,000 cases": 10_000 };
  const commandFor = (
    cases: number,
  ): Command => [...RHUM, "--no-check", writeSuite("rhum", 1, cases)];
  for (const cases of Object.values(sizes)) await run(commandFor(cases));
  report(title, "ms", await takeTurns(sizes, 5, (cases) => time(commandFor(cases), cases)));
  const peaks = await takeTurns(sizes, 3, (cases) => memory(commandFor(cases)));
  report(`${title}, peak memory without its Deno`, "MB", peaks);
}

/** Times both browser modes on one Chromium. */
export async function compareBrowsers(ownBrowser: string): Promise<void> {
  if (existsSync(ownBrowser)) Deno.env.set("RHUM_BROWSER", ownBrowser);
  for (const files of [1, 10]) {
    const title = `In a browser, 200 cases in ${files} file${files > 1 ? "s" : ""}`;
    if (!isWanted(title)) continue;
    const browser = findBrowser("chromium");
    if (typeof browser === "string") throw new Error(browser);
    const launchOptions = {
      executablePath: browser.path,
      args: ["--disable-quic"],
    };
    Deno.writeTextFileSync(
      "browser.config.js",
      `import { playwright } from "@vitest/browser-playwright";
      export default { test: { include: ["${writeDomSuite("vitest", files)}/*.ts"], browser: {
        enabled: true, headless: true, instances: [{ browser: "chromium" }],
        provider: playwright(${JSON.stringify({ launchOptions })}) } } };`,
    );
    await compareRuns(title, 200, 7, {
      "Rhum": [
        ...RHUM,
        "--browser=chromium",
        "--no-check",
        writeDomSuite("rhum", files),
      ],
      "Vitest": [...VITEST, "--config=browser.config.js"],
    });
  }
}
