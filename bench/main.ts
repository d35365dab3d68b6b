// Measures the packed package beside its peers, in a temporary project. An argument picks the rows
// whose titles hold it. docs/performance.md has the method and the figures.

import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import { compareCalls, compareRuns, DENO, NODE, RHUM } from "./compare.ts";
import { type Command, run } from "./measure.ts";
import { compareModuleMocks } from "./module_mocks.ts";
import { compareReact } from "./react_project.ts";
import {
  compareApplications,
  compareBrowsers,
  compareCommand,
  compareGrowth,
} from "./real_work.ts";
import { compareConcurrency, compareFixtures } from "./services.ts";
import { type Style, writeSuite } from "./suites.ts";
import { compareToolchains } from "./toolchains.ts";
import { compareWatching } from "./watch.ts";

const ROOT = dirname(import.meta.dirname!);

function testCommand(style: Style, files: number, cases: number): Command {
  const folder = writeSuite(style, files, cases);
  return style === "mocha"
    ? [NODE, "node_modules/mocha/bin/mocha.js", folder]
    : [DENO, "test", "--no-check", folder];
}

async function measureAll(): Promise<void> {
  const imports = {
    ...config.imports,
    rhum: pathToFileURL(join(ROOT, "mod.ts")).href,
  };
  await Deno.writeTextFile(
    "checkout.json",
    JSON.stringify({ imports, lock: false, nodeModulesDir: "none" }),
  );
  for (
    const [cases, rounds] of [[20, 41], [10_000, 21], [100_000, 5]] as const
  ) {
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
  const shared: Command = [...RHUM, "--no-isolate", writeSuite("rhum", 50, 20)];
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

  await compareConcurrency();
  await compareFixtures();
  await compareApplications();
  await compareReact();
  await compareToolchains();
  await compareModuleMocks();
  await compareCommand();
  await compareGrowth();
  await compareWatching();
  await compareBrowsers(join(ROOT, ".browser/chromium"));

  const spies = ["jest-mock", "@vitest/spy", "tinyspy"];
  await compareCalls("A recorded call, 1,000 a mock", "call", [
    ...spies,
    "Earl",
    "Sinon",
  ]);
  await compareCalls("A recorded call, 1,000 a mock, then read", "readCalls", [
    ...spies,
    "Earl",
  ]);
  await compareCalls("A recorded call, 100,000 a mock", "manyCalls", [
    "tinyspy",
    "Earl",
  ]);
  await compareCalls("Making a mock", "make", [...spies, "Earl"]);
  const expects = ["Jest's expect", "Vitest's expect", "@std/expect"];
  await compareCalls("Passing toBe", "toBe", expects);
  await compareCalls("Passing toEqual, one record", "toEqual", expects);
  await compareCalls("Passing toEqual, 100 records", "toEqualMany", expects);
  await compareCalls(
    "Passing toEqual, a record with a Date, Set and Map",
    "toEqualRich",
    expects,
  );
  await compareCalls(
    "Passing toEqual, one class instance",
    "toEqualInstance",
    expects,
  );
  await compareCalls(
    "Passing toEqual, 100 class instances",
    "toEqualInstances",
    expects,
  );
  await compareCalls(
    "Failing toEqual, 10,000 records",
    "toEqualFails",
    expects.slice(0, 2),
  );
}

// BENCH_FOLDER keeps the project, so that a row can be profiled and run again.
const kept = Deno.env.get("BENCH_FOLDER");
const project = kept ?? await Deno.makeTempDir({ prefix: "rhum_bench_" });
try {
  Deno.mkdirSync(project, { recursive: true });
  Deno.chdir(project);
  for (const file of ["package.json", "micro.js"]) {
    await Deno.copyFile(join(ROOT, "bench", file), file);
  }
  await run(["npm", "pack", ROOT]);
  await run([
    "npm",
    "install",
    "--include=dev",
    `./rhum-${config.version}.tgz`,
  ]);
  console.log(
    `Deno ${Deno.version.deno}, Node ${(await run([NODE, "--version"])).trim()}, medians`,
  );
  await measureAll();
} finally {
  Deno.chdir(ROOT);
  if (!kept) await Deno.remove(project, { recursive: true });
}
