// @ts-nocheck: these tests are untyped.
import { anyBrowserTest } from "../../support/browsers.ts";
import { projectTest } from "../../support/project.ts";
import { assertPassed, runUnder } from "./fixtures.ts";

const FILES = {
  "lib/index.ts": `export const name: string = "outer";`,
  "lib/inner/index.js": `export { name as outer } from ".."; export const name = "inner";`,
  "lib/inner/a.test.ts": `import { name, outer } from "."; import * as up from "..";
    it("finds each index", async () => {
      expect([name, outer, up.name, (await import("..")).name])
        .toEqual(["inner", "outer", "outer", "outer"]);
    });`,
};
const MOCKING = {
  "lib/inner/b.test.ts": `import { outer } from "."; vi.mock("..", () => ({ name: "mock" }));
    it("mocks one", () => { expect(outer).toBe("mock"); });`,
};

projectTest('"." and ".." name an index, also to a mock', async (project) => {
  assertPassed(await runUnder(project, "vitest", { ...FILES, ...MOCKING }), 2);
});

projectTest('"." and ".." name an index in a shared isolate', async (project) => {
  assertPassed(await runUnder(project, "jest", FILES, { flags: ["--no-isolate"] }), 1);
});

anyBrowserTest('"." and ".." name an index in a page', async (project) => {
  assertPassed(await runUnder(project, "vitest", FILES, { flags: ["--browser"] }), 1);
});
