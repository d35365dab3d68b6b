// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { findTies } from "../../../../src/cli/run/shared_isolate/ties.ts";
import { green } from "../../../support/checks.ts";
import { projectTest } from "../../../support/project.ts";

const ROWS = [
  [`import React from "react"; export const one = (p) => React.Children.only(p.children);`],
  [`import { Children as C } from "react"; const { only } = C; only(x); <p>it.only(a)</p>;`],
  [`it("a", () => {}); // it.only("a", () => {})\n/* vi.mock("a") */ f("Deno.test.only", 'only');`],
  ["const text = `\nvi.mock('a'); mockModule(t.assertSnapshot)`; if (options.only) f();"],
  [`expect(parse()).toEqual({ only: true }); it("a", { only: false }, () => {});`],
  [`const server = make(); server.mock("/a"); vi.spyOn(server, "a"); vi.spyOn(console, "log");`],
  [`import own from "./own.ts"; vi.spyOn(own, "f"); const { env } = Deno; require("./a.js");`],
  [`it.only("a", () => {});`, "uses only"],
  [`import { it as spec } from "vitest"; const f = spec["only"]; f("a");`, "uses only"],
  [`const { only } = describe; only("a", body);`, "uses only"],
  [`class A extends B { f() { this.only("a", () => {}); } }`, "uses only"],
  [`import { spec } from "./own.ts"; spec.only.each([1])("a", body);`, "uses only"],
  [`const only = true; Deno.test({ name: "a", only, fn });`, "uses only"],
  [`const options = { only: !!focus }; it("a", options, body);`, "uses only"],
  [`import { vi as v } from "vitest"; v\n.doMock("a");`, "uses vi.doMock"],
  [
    `const { jest: j } = require("@jest/globals"); j.isolateModules(f);`,
    "uses jest.isolateModules",
  ],
  [`const d = Deno; const { afterAll } = d.test; afterAll(f);`, "uses Deno.test.afterAll"],
  [`Deno.test[name](f);`, "uses Deno.test"],
  [`it("a", () => require("./a.js"));`, "uses require() inside a block"],
  [`import * as db from "./db.ts"; const t = db; vi.spyOn(t, "f");`, "spies on the module ./db.ts"],
  [`fixture(make, { scope: "file" });`, "has a file's fixture, which --shuffle would make again"],
  [`it.only(`, "could not be parsed"],
];

projectTest("what ties a module to its isolate is read with a parser", async () => {
  const modules = ROWS.map(([text], i) => (
    { url: `file:///${i}.tsx`, text, isTest: true, isShuffled: true }
  ));
  const ties = await findTies(modules);
  assert.deepEqual(
    modules.map(({ url, text }) => [text, ties.get(url)]),
    ROWS.map(([text, tie]) => [text, tie]),
  );
});

projectTest("a mock in a linked package keeps its importer apart", async (project) => {
  const uses = (value) =>
    `import { run } from "./app.js"; it("runs", () => { expect(run()).toBe("${value}"); });`;
  project.link({ rhum: { compat: "vitest", globals: true } }).write({
    "db.js": 'export const find = () => "real";',
    "app.js": 'import { find } from "./db.js"; export const run = () => find();',
    "kit/package.json": JSON.stringify(
      { name: "kit", type: "module", exports: { "./*": { import: "./src/*.js" } } },
    ),
    "kit/src/mocks.js": 'vi.mock("../../db.js", () => ({ find: () => "kit" })); export {};',
    "a.test.js": `import "kit/mocks"; ${uses("kit")}`,
    "b.test.js": `${uses("real")} // it.only`,
  });
  const own = { "deno-std": "1.4.0", "@sinonjs/fake-timers": "15.5.0" };
  project.write({ "package.json": JSON.stringify({ type: "module", dependencies: own }) });
  green(await project.deno(["install", "--no-lock"]));
  symlinkSync(`${project.dir}/kit`, `${project.dir}/node_modules/kit`, "junction");
  const run = await project.rhum(["-A", "--no-check", "--no-isolate"]);
  green(run, "2 passed", "1 of 2 files kept", "./kit/src/mocks.js uses vi.mock");
});
