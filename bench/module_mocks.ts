// What module mocks cost a file that has none, and one that has one in a graph of 100 modules.

import { compareRuns, DENO, isWanted, NODE } from "./compare.ts";
import type { Command } from "./measure.ts";
import { VITEST } from "./real_work.ts";
import { writeSuite } from "./suites.ts";

const MODULES = 100;
const PRELOAD = "--preload=./node_modules/rhum/dist/src/fakes/modules/preload.js";

/** For each framework: a test file's imports, and the function that mocks a module. */
const STYLES = {
  rhum: [
    'import { expect } from "rhum"; import { it } from "rhum/bdd";',
    "mockModule",
  ],
  vitest: ['import { expect, it, vi } from "vitest";', "vi.mock"],
  jest: ["", "jest.mock"],
};

/** Writes a binary tree of modules that counts its nodes, and a test that may mock the last leaf. */
function writeGraph(style: keyof typeof STYLES, isMocked: boolean): string {
  const folder = `graph_${style}_${isMocked ? "mocked" : "real"}`;
  Deno.mkdirSync(folder, { recursive: true });
  for (let i = 0; i < MODULES; i++) {
    const children = [2 * i + 1, 2 * i + 2].filter((child) => child < MODULES);
    Deno.writeTextFileSync(
      `${folder}/m${i}.ts`,
      children.map((child) => `import { count as c${child} } from "./m${child}.ts";\n`).join("") +
        `export const count = (): number => 1${children.map((n) => ` + c${n}()`).join("")};\n`,
    );
  }
  const [imports, mock] = STYLES[style];
  Deno.writeTextFileSync(
    `${folder}/graph.test.ts`,
    `${imports}
    ${isMocked && style === "rhum" ? 'import { mockModule } from "rhum/fakes";' : ""}
    import { count } from "./m0.ts";
    ${isMocked ? `${mock}("./m${MODULES - 1}.ts", () => ({ count: () => 0 }));` : ""}
    it("counts", () => expect(count()).toBe(${MODULES - Number(isMocked)}));\n`,
  );
  return folder;
}

/** Times the preload alone, and one mock beside Vitest's and Jest's. */
export async function compareModuleMocks(): Promise<void> {
  const [none, one] = [
    "Module mocks, none in the file",
    "Module mocks, one in 100 modules",
  ];
  if (!isWanted(none) && !isWanted(one)) return;
  const test: Command = [DENO, "test", "--no-check"];
  const plain = writeSuite("rhum", 1, 20);
  await compareRuns(none, 20, 21, {
    "Rhum": [...test, PRELOAD, plain],
    "without the preload": [...test, plain],
  });
  const jest = (folder: string): Command => [
    NODE,
    "node_modules/jest/bin/jest.js",
    `--config=${JSON.stringify({ roots: [folder], transform: { "\\.ts$": "@swc/jest" } })}`,
  ];
  await compareRuns(one, 1, 7, {
    "Rhum": [...test, PRELOAD, writeGraph("rhum", true)],
    "Rhum without the mock": [...test, PRELOAD, writeGraph("rhum", false)],
    "Vitest": [...VITEST, "--dir", writeGraph("vitest", true)],
    "Vitest without the mock": [
      ...VITEST,
      "--dir",
      writeGraph("vitest", false),
    ],
    "Jest": jest(writeGraph("jest", true)),
    "Jest without the mock": jest(writeGraph("jest", false)),
  });
}
