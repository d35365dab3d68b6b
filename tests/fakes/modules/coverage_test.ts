// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, lacks } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const SOURCES = {
  "dep.ts": "export const n: number = 1;",
  "use.ts":
    `import { n } from "./dep.ts";\nexport const used = (): number => n;\nexport function unused() {\n  return 0;\n}`,
};

for (
  const [compat, mock] of [[false, "mockModule"], ["vitest", "vi.mock"], ["jest", "jest.mock"]]
) {
  projectTest(`--coverage reports the source, and no mock, with ${mock}`, async (project) => {
    const test = `import { mockModule } from "rhum/fakes"; import { used } from "./use.ts";
      ${mock}("./dep.ts", () => ({ n: 2 })); it("a", () => expect(used()).toBe(2));`;
    const names = ["a.test.ts", "b.spec.ts", "c.spec.js"];
    project.link({ rhum: { compat, globals: true } })
      .write({ ...SOURCES, ...Object.fromEntries(names.map((name) => [name, test])) });
    for (const flags of [[], ["--no-isolate"]]) {
      const run = await project.rhum(["--no-check", "--coverage", "--clean", ...names, ...flags]);
      green(run, "3 passed");
      lacks(run.all, "rhum-module", "Skipping");
      assert.match(run.all, /\buse\.ts +\| +100\.0 \| +50\.0/);
      assert.doesNotMatch(run.all, /\.spec\.\w+ +\|/);
    }
  });
}
