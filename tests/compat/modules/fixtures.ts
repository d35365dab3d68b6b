import assert from "node:assert/strict";
import config from "../../../deno.json" with { type: "json" };
import { green } from "../../support/checks.ts";
import type { Project } from "../../support/project.ts";

const pkg = (name: string, text: string, type = "commonjs") => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({
    name,
    version: "1.0.0",
    type,
    main: "index.js",
  }),
  [`node_modules/${name}/index.js`]: text,
});

const SOURCES = {
  ...pkg("hidden", `Object.assign(module.exports, (() => ({ one: () => 1, two: () => 2 }))());`),
  ...pkg(
    "babel",
    `Object.defineProperty(exports, "__esModule", { value: true }); exports.default = "inner";`,
  ),
  ...pkg("auto", `exports.kind = "real";`),
  "src/db.ts": `export const list = [1]; export let count = 0; export const bump = () => count++;
    export function read(): string { return "real"; } export default "db";`,
  "src/app.ts":
    `import name, { read } from "./db"; export const run = () => read(); export { name };`,
  "src/state.ts": `export const id = {};`,
  "src/mail.ts": `export const send = () => "real";`,
  "src/__mocks__/mail.ts": `export const send = () => "from file";`,
  "src/host.ts": `import { hostname } from "os"; import { one } from "hidden";
    export const host = () => hostname() + one();`,
  "src/legacy.js":
    `const hidden = require("hidden"); module.exports = Object.assign({}, { double: () => hidden.two() });`,
  "src/data.json": `{ "size": 3 }`,
};

/** Runs the files under `compat`, beside the sources that they mock. */
export async function runUnder(
  project: Project,
  compat: string,
  files: Record<string, string>,
  { settings = {}, manifest = {}, aliases = {}, flags = [] as string[] } = {},
) {
  // Rhum's own packages, which the folder must hold too.
  const own = { "deno-std": "1.4.0", "@sinonjs/fake-timers": "15.5.0" };
  project.write({ "package.json": JSON.stringify({ dependencies: own }) });
  green(await project.deno(["install", "--no-lock"]));
  const dependencies = { hidden: "1", babel: "1", auto: "1" };
  project.write({
    ...SOURCES,
    "package.json": JSON.stringify({ dependencies, ...manifest }),
    ...files,
  });
  const imports = {
    ...config.imports,
    ...aliases,
    "vitest": import.meta.resolve("../../../src/compat/vitest/mod.ts"),
    "@jest/globals": import.meta.resolve("../../../src/compat/jest/mod.ts"),
  };
  project.link({
    imports,
    unstable: ["sloppy-imports", "detect-cjs"],
    rhum: { compat, globals: true, ...settings },
  });
  return project.rhum(["-A", "--no-check", ...flags]);
}

/** Checks that exactly so many cases ran, and that all passed. */
export function assertPassed(run: { code: number; all: string }, count: number) {
  assert.equal(run.code, 0, run.all);
  assert.match(run.all, new RegExp(`\\b${count} passed`));
}
