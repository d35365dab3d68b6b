// Measures the packed package beside its peers, in a temporary project. An argument picks the rows
// whose titles hold it. docs/performance.md has the method and the figures.

import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import { type Command, medians, memory, run, time } from "./measure.ts";
import { type Style, writeSuite } from "./suites.ts";

const ROOT = dirname(import.meta.dirname!);
const DENO = Deno.execPath();
const NODE = "node_modules/node/bin/node";
const wanted = (title: string): boolean => title.includes(Deno.args[0] ?? "");

function report(title: string, unit: string, figures: Record<string, number>): void {
  console.log(`\n${title}`);
  for (const [name, figure] of Object.entries(figures)) {
    const ratio = name === "Rhum"
      ? ""
      : `  Rhum / this = ${(figures.Rhum! / figure).toPrecision(3)}`;
    console.log(`  ${name.padEnd(24)}${figure.toFixed(0).padStart(8)} ${unit}${ratio}`);
  }
}

function testCommand(style: Style, files: number, cases: number): Command {
  const folder = writeSuite(style, files, cases);
  return style === "mocha"
    ? [NODE, "node_modules/mocha/bin/mocha.js", folder]
    : [DENO, "test", "--no-check", folder];
}

async function compareRuns(
  title: string,
  cases: number,
  rounds: number,
  commands: Record<string, Command>,
): Promise<void> {
  if (!wanted(title)) return;
  // The first run fills Deno's caches, as a user's would.
  for (const command of Object.values(commands)) await run(command);
  report(title, "ms", await medians(commands, rounds, (command) => time(command, cases)));
  if (cases >= 10_000) report(`${title}, peak memory`, "MB", await medians(commands, 3, memory));
}

async function compareCalls(title: string, job: string, peers: string[]): Promise<void> {
  if (!wanted(title)) return;
  const libraries = Object.fromEntries(["Rhum", ...peers].map((name) => [name, name]));
  const measure = async (name: string): Promise<number> =>
    Number(await run([DENO, "run", "-A", "micro.js", name, job]));
  report(title, "ns", await medians(libraries, 5, measure));
}

async function measureAll(): Promise<void> {
  const imports = { ...config.imports, rhum: pathToFileURL(join(ROOT, "mod.ts")).href };
  await Deno.writeTextFile(
    "checkout.json",
    JSON.stringify({ imports, lock: false, nodeModulesDir: "none" }),
  );
  for (const [cases, rounds] of [[20, 41], [10_000, 21], [100_000, 5]] as const) {
    const rhum = testCommand("rhum", 1, cases);
    await compareRuns(`One file of ${cases} cases`, cases, rounds, {
      "Rhum": rhum,
      "Deno.test": testCommand("bare", 1, cases),
      ...cases === 20 ? { "Rhum from a checkout": [...rhum, "--config=checkout.json"] } : {},
      ...cases === 10_000
        ? {
          "node:test on Deno": testCommand("nodeTest", 1, cases),
          "Mocha on Node": testCommand("mocha", 1, cases),
        }
        : {},
    });
  }
  await compareRuns("Importing rhum/fakes, 20 cases", 20, 41, {
    "Rhum": testCommand("withFakes", 1, 20),
    "without the import": testCommand("rhum", 1, 20),
  });
  await compareRuns("describe and it, 10000 cases", 10_000, 21, {
    "Rhum": testCommand("bdd", 1, 10_000),
    "Deno.test": testCommand("bare", 1, 10_000),
  });
  const shared: Command = [
    NODE,
    "node_modules/.bin/rhum",
    "--no-isolate",
    writeSuite("rhum", 50, 20),
  ];
  await compareRuns("50 files of 20 cases", 1000, 5, {
    "Rhum": [...shared, "--no-check"],
    "deno test, same files": testCommand("rhum", 50, 20),
    "deno test, Deno.test": testCommand("bare", 50, 20),
    "Mocha on Node": testCommand("mocha", 50, 20),
  });

  await compareRuns("50 files of 20 cases, types checked", 1000, 5, {
    "Rhum": shared,
    "deno test, same files": [DENO, "test", writeSuite("rhum", 50, 20)],
  });

  const spies = ["jest-mock", "@vitest/spy", "tinyspy"];
  await compareCalls("A recorded call, 1,000 a mock", "call", [...spies, "Earl", "Sinon"]);
  await compareCalls("A recorded call, 1,000 a mock, then read", "readCalls", [...spies, "Earl"]);
  await compareCalls("A recorded call, 100,000 a mock", "manyCalls", ["tinyspy", "Earl"]);
  await compareCalls("Making a mock", "make", [...spies, "Earl"]);
  const expects = ["Jest's expect", "@std/expect"];
  await compareCalls("Passing toBe", "toBe", expects);
  await compareCalls("Passing toEqual, one record", "toEqual", expects);
  await compareCalls("Passing toEqual, 100 records", "toEqualMany", expects);
  await compareCalls("Passing toEqual, a record with a Date, Set and Map", "toEqualRich", expects);
}

const project = await Deno.makeTempDir({ prefix: "rhum_bench_" });
try {
  Deno.chdir(project);
  for (const file of ["package.json", "micro.js"]) {
    await Deno.copyFile(join(ROOT, "bench", file), file);
  }
  await run(["npm", "pack", ROOT]);
  await run(["npm", "install", "--include=dev", `./rhum-${config.version}.tgz`]);
  console.log(
    `Deno ${Deno.version.deno}, Node ${(await run([NODE, "--version"])).trim()}, medians`,
  );
  await measureAll();
} finally {
  Deno.chdir(ROOT);
  await Deno.remove(project, { recursive: true });
}
