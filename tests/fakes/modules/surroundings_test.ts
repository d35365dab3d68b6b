// Module mocks beside the rest: packages, remote modules, sanitizers, pages and the command.

import assert from "node:assert/strict";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { projectTest, ROOT } from "../../support/project.ts";

const PRELOAD = `--preload=${ROOT}/src/fakes/modules/preload.ts`;
const HEAD = `import { expect, restoreAllMocks } from "rhum"; ` +
  `import { hoisted, importWith, mockModule } from "rhum/fakes"; `;
const MODULES = {
  "db.ts": 'export const db = () => "real";',
  "app.ts": 'import { db } from "./db.ts"; export const app = () => db();',
};

projectTest("importWith leaves require(), text imports and sloppy imports to Deno", async (p) => {
  p.write({
    ...MODULES,
    // As jsdom requires ES modules, and @swc/core an addon. This one is invalid, so only Deno's
    // loader of addons can give the error that is expected.
    "dom.cjs": `exports.dom = require("./parser.mjs").parser;
      try { require("./addon.node"); } catch (error) { exports.addon = error; }`,
    "parser.mjs": 'export { sep as parser } from "node:path/posix";',
    "addon.node": "exports.wasRunAsJavaScript = true;",
    "native.ts": 'export * from "./dom.cjs"; export * from "./app.ts";',
    "text.ts": `export { default as text } from "./db.ts" with { type: "text" };
      export * from "./app.ts";`,
  });
  const source = `import { expect } from "rhum"; import { importWith } from "rhum/fakes";
    const load = (path) => importWith(new URL(path, import.meta.url), { "./db.ts": { db: () => "fake" } });
    it("require", async () => {
      const { dom, addon, app } = await load("./native.ts");
      expect([dom, app()]).toEqual(["/", "fake"]);
      expect(addon.message).toMatch(/addon\\.node|LoadLibrary/);
    });
    it("text", async () => {
      const { text, app } = await load("./text.ts");
      expect([text, app()]).toEqual([${JSON.stringify(MODULES["db.ts"])}, "fake"]);
    });
    it("sloppy", async () => {
      for (const path of ["./app.js", "./app"]) expect((await load(path)).app()).toBe("fake");
    });`;
  green(await p.runSpec(source, "-A", "--unstable-sloppy-imports"), "3 passed");
});

projectTest("a remote URL that nothing imports is red", async (project) => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) =>
      new Response("export const far = 1;", {
        status: url.endsWith("/far.js") ? 200 : 404,
        headers: { "Content-Type": "text/javascript" },
      }),
  );
  const [far, typo] = ["far", "fra"].map((name) =>
    `"http://127.0.0.1:${server.addr.port}/${name}.js"`
  );
  project.write({ "lazy.ts": `export const later = () => import(${far});` }).specs({
    "used_test.ts": `${HEAD} import { far } from ${far}; mockModule(${far}, () => ({ far: 2 }));
      it("used", () => expect(far).toBe(2));`,
    "lazy_test.ts":
      `${HEAD} import "./lazy.ts"; mockModule(${far}, () => ({})); it("lazy", () => {});`,
    "top_test.ts":
      `${HEAD} import ${far}; mockModule(import(${typo}), () => ({})); it("a", () => {});`,
    "case_test.ts": `${HEAD} it("case", () => mockModule(${typo}, () => ({})));`,
  });
  const run = await project.test([PRELOAD, "--allow-import=127.0.0.1"]);
  red(run, "3 passed | 2 failed", "case ... FAILED", "./top_test.ts (uncaught error)");
  assert.equal(run.stdout.match(/^error: .*fra\.js": nothing imports it/gm)?.length, 2, run.all);
});

projectTest("mocks pass the sanitizers, outlast restoreAllMocks, and stay unshared", async (p) => {
  p.write({
    ...MODULES,
    "helpers/mock.ts": `import { mockModule } from "rhum/fakes";
      export const cut = () => mockModule("../db.ts", async (real) => ({ ...await real(), db: () => "helper" }));`,
  }).specs({
    "a_test.ts":
      `${HEAD} import { app } from "./app.ts"; mockModule("./db.ts", () => ({ db: () => "top" }));
      it("top", () => { restoreAllMocks(); expect(app()).toBe("top"); });`,
    "b_test.ts": `import "./app.ts"; import { cut } from "./helpers/mock.ts";
      it("helper", async () => { cut(); log((await import("./app.ts")).app()); });`,
    "c_test.ts": `import { app } from "./app.ts"; it("other", () => log(app()));`,
  });
  const run = await p.rhum([
    "--no-check",
    "--no-isolate",
    "--sanitize-ops",
    "--sanitize-resources",
  ]);
  green(run, "3 passed", "2 of 3 files kept an isolate");
  assert.deepEqual(run.log.toSorted(), ["helper", "real"]);

  // A computed name stands for a package, whose source the command does not read.
  p.specs({
    "d_test.ts": `import * as fakes from "rhum/fakes";
      it("hidden", () => fakes["mock" + "Module"]("./db.ts", () => ({})));`,
    "helpers/typo.ts": `${HEAD} export const cut = () => mockModule("../bd.ts", () => ({}));`,
    "e_test.ts": `import { cut } from "./helpers/typo.ts"; it("typo", cut);`,
  });
  const refused = await p.rhum([
    "--no-check",
    "--no-isolate",
    "c_test.ts",
    "d_test.ts",
    "e_test.ts",
  ]);
  red(refused, "1 passed | 2 failed", "rhum: own isolate", "there is no module at");
});

projectTest("the command shows the user's lines, and no generated name", async (project) => {
  const start = `${HEAD} import { app } from "./app.ts"; void mockModule;\n`;
  project.write(MODULES).specs({
    "a_test.ts": `${start} mockModule("./bd.ts", () => ({}));`,
    "b_test.ts": `${start} hoisted(() => app());`,
    "c_test.ts": `${start} it("a", () => app.nope());`,
  });
  const run = await project.rhum(["--no-check"]);
  red(run, "at ./a_test.ts:2:2", "access 'app' before", "TypeError: app.nope is not a function");
  lacks(run.all, "$import", "$hoisted", "__rhum", "_test.ts:1:");
});

projectTest("the preload needs no dependency, and is left out of coverage", async (project) => {
  project.write({
    ...MODULES,
    "deno.json": '{ "nodeModulesDir": "manual" }',
    "a_test.ts": 'import { app } from "./app.ts"; Deno.test("a", () => void app());',
  });
  const run = await project.rhum(["--coverage", "--frozen", "--cached-only"]);
  green(run, "1 passed");
  includes(run.all, "app.ts");
  lacks(run.all, "preload.ts");
});

projectTest("without Node's globals, as in a page, each function is an error", async (project) => {
  project.link().write({
    "page.ts": `delete globalThis.process; const fakes = await import("rhum/fakes");
      for (const name of ["mockModule", "hoisted", "resetModules"]) {
        try { fakes[name]("./db.ts"); } catch (error) { console.log(error.message); }
      }`,
  });
  const { all } = await project.deno(["run", "page.ts"]);
  for (const name of ["mockModule", "hoisted", "resetModules"]) {
    includes(all, `Cannot use ${name}() in a browser`);
  }
});
