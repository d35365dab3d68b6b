// @ts-nocheck: these tests are untyped.
import { anyBrowserTest } from "../../support/browsers.ts";
import { red } from "../../support/checks.ts";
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

const LOOSE = {
  "kinds.ts": `export type Alias = number; export interface Shape {} type Local = 1;
    export type Both = 1; export const Both = 2; export type { Local };
    export type Picked = 1; export const { Picked } = { Picked: 3 };
    export const enum Kind { A } export let first = 0, count = 0; export const add = () => count++; export default "kept";`,
  "user.ts": `import { Shape } from "./kinds"; export const use = (_: Shape) => {}; // A Shape.`,
  "star.ts": `export * from "./user"; export * from "./kinds";`,
  "barrel.ts":
    `export { Alias, Shape as Form, Local, Both, Picked, count, add, default } from "./kinds";
    import { Shape } from "./star"; export { Shape };`,
  "types/index.d.ts": "export type Name = string;",
  "types/one.d.ts": "export type One = 1;",
  "typed.ts": `import { Name } from "./types"; import { One } from "./types/one";
    import { Node } from "only-in-types"; export const name: Name | One | Node = "a";`,
  "node_modules/parts/package.json": `{ "name": "parts", "version": "1.0.0" }`,
  "node_modules/parts/get.js": `module.exports = "file";`,
  "node_modules/parts/fp/index.js": `exports.kind = "folder";`,
  "node_modules/dual/package.json": JSON.stringify({
    name: "dual",
    version: "1.0.0",
    exports: { "./sub": { import: "./sub.mjs", require: "./sub.cjs" } },
  }),
  "node_modules/dual/sub.mjs": `export const build = "import";`,
  "node_modules/dual/sub.cjs": `exports.build = "require";`,
  "a.test.js":
    `import { build } from "dual/sub"; import kept, { Alias, Form, Both, Picked, count, add, gone } from "./barrel";
    import { name } from "./typed"; import get from "parts/get"; import { kind } from "parts/fp";
    it("links", () => {
      add();
      expect([kept, Both, Picked, count, Alias, Form, gone]).toEqual(["kept", 2, 3, 1, ...Array(3)]);
      expect([name, get, kind, build]).toEqual(["a", "file", "folder", "import"]);
    });
    it("has a module", () => {
      expect([typeof module, module.require("parts/get")]).toEqual(["object", "file"]);
      expect(() => module.exports = {}).toThrow("it is an ES module");
    });`,
};
const manifest = { dependencies: { parts: "1", dual: "1" } };

for (const [compat, flags] of [["vitest", []], ["jest", []], ["vitest", ["--no-isolate"]]]) {
  projectTest(`imports that ${[compat, ...flags]} forgives are linked`, async (project) => {
    assertPassed(await runUnder(project, compat, LOOSE, { manifest, flags }), 2);
  });
}

projectTest(
  "a module that is missing fails only the files that run its import",
  async (project) => {
    const run = await runUnder(project, "vitest", {
      "a.test.ts": `import { x } from "./nowhere"; it("uses", () => void x);`,
      "b.test.js": `import "not-installed"; it("needs", () => {});`,
      "c.test.js": `it("passes", () => {});`,
    });
    red(run, "1 passed | 2 failed", 'Module not found "', "/nowhere", "not-installed");
  },
);
