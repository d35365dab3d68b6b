import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { green, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const MODULES = {
  "src é/app.ts": `import near, { kept, swapped } from "./near.ts";
    import { viaMiddle } from "./deep/middle.ts";
    import { bold } from "@std/fmt/colors";
    import { basename, sep } from "node:path";
    import * as semver from "npm:deno-std@1.4.0/semver/parse.js";
    export { Shared } from "./shared.ts";
    export const report = (): string =>
      [near(), kept, swapped, viaMiddle(), bold("b"), basename("/base"), sep.length, semver.parse("1.0.0").major].join(" ");
    export const later = async () => (await import("./lazy.ts")).value;`,
  "src é/near.ts": 'export default () => "default"; export const kept = "kept", swapped = "near";',
  "src é/deep/middle.ts": 'import { far } from "../far.ts"; export const viaMiddle = () => far;',
  "src é/far.ts": 'export const far = "far";',
  "src é/lazy.ts": 'export const value = "lazy";',
  "src é/shared.ts": '/** import("./db.ts") */ export class Shared {}',
  "src é/loader.ts": "export const load = (name) => import(`./${name}.ts`);",
  "src é/client.ts":
    'import type { Row as _ } from "./db.ts"; import db, { type Row, query as run } from "./db.ts"; export const rows: Row = [db, run()];',
  "src é/db.ts":
    'throw new Error("no database"); export default 0; export const query = () => 0; export type Row = unknown;',
};

const PLAN = `import { expect } from "rhum";
import { importWith } from "rhum/fakes";
import * as real from "./src é/app.ts";
const url = new URL("./src é/app.ts", import.meta.url);
const REAL = "default kept near far b base 1 1";
testSuite("importWith", () => {
  afterEach(() => expect(real.report()).toBe(REAL));
  Rhum.testEach([
    [{ "./near.ts": { swapped: "x" } }, "default kept x far b base 1 1"],
    [{ "./near.ts": { swapped: "y", default: () => "z" } }, "z kept y far b base 1 1"],
    [{ "./far.ts": { far: "x" } }, "default kept near x b base 1 1"],
    [{ "@std/fmt/colors": { bold: () => "x" } }, "default kept near far x base 1 1"],
    [{ "node:path": { basename: () => "x" } }, "default kept near far b x 1 1"],
    [{ "npm:deno-std@1.4.0/semver/parse.js": { parse: () => ({ major: "x" }) } }, "default kept near far b base 1 x"],
    [{}, REAL],
  ], ([replacements]) => Object.keys(replacements).join(), async ([replacements, report]) => {
    const copy = await importWith(url, replacements);
    expect(copy.report()).toBe(report);
    expect(copy.report).not.toBe(real.report);
    expect(copy.Shared).toBe(real.Shared);
  });
  testCase("two at once, and a later import()", async () => {
    const copies = await Promise.all([1, 2].map((value) => importWith(url.href, { "./lazy.ts": { value } })));
    expect(await Promise.all([...copies, real].map((each) => each.later()))).toEqual([1, 2, "lazy"]);
  });
  testCase("a module that is replaced whole does not run", async () => {
    const odd = { "a\\"; throw 1; //": 0 };
    const copy = await importWith(new URL("client.ts", url), { "./db.ts": { default: 1, query: () => 2, ...odd } });
    expect(copy.rows).toEqual([1, 2]);
  });
  testCase("an instance gives its methods", async () => {
    class Db { #n = 2; default = 1; query() { return this.#n; } }
    expect((await importWith(new URL("client.ts", url), { "./db.ts": new Db() })).rows).toEqual([1, 2]);
  });
  testCase("a computed import()", async () => {
    const { load } = await importWith(new URL("loader.ts", url), { "./lazy.ts": { value: 1 } });
    expect((await load("lazy")).value).toBe(1);
  });
  testCase("mistakes", async () => {
    await expect((await importWith(url, { "./lazy.ts": { valu: 1 } })).later).rejects.toThrow('not export ["valu"]');
    await expect(importWith(url, { "./nearr.ts": {} })).rejects.toThrow('imports ["./nearr.ts"]');
    await expect(importWith(url, { "./db.ts": {}, unknown: {} })).rejects.toThrow('["./db.ts", "unknown"]');
    await expect(importWith(url, { "./near.ts": { swaped: 1 } })).rejects.toThrow('not export ["swaped"]');
    await expect(importWith("./app.ts", {})).rejects.toThrow("import.meta.url");
    await expect(importWith(url, { "./near.ts": 1 })).rejects.toThrow("an object of exports");
    await expect(importWith(new URL("none.ts", url), {})).rejects.toThrow("none.ts");
  });
}); Rhum.run();`;

projectTest("importWith replaces each kind of module, for one copy alone", async (project) => {
  const middle = "src é/deep/middle.ts";
  project.write(MODULES);
  writeFileSync(`${project.dir}/${middle}`, `\ufeff${MODULES[middle]}\r\n`, "utf16le");
  green(await project.runPlan(PLAN, "--allow-read"), "12 passed");
  green(await project.rhum(["--no-check", "--no-isolate", "--allow-read=."]), "12 passed");
  red(await project.test(), "Run the tests with --allow-read");
});

const LOAD = `import { expect } from "rhum"; import { importWith } from "rhum/fakes";
  const load = (name, replacements) => importWith(new URL(name, import.meta.url), replacements);`;
const DB = { "db.ts": 'export const db: string = "real";' };

projectTest("importWith reaches the replaced module by every local road", async (project) => {
  project.write({
    ...DB,
    "host.ts": "export const plugin = (name: string) => import(`./plugins/${name}.ts`);",
    "plugins/one.ts": 'export * from "./inner.ts";',
    "plugins/inner.ts": 'export { db } from "../db.ts";',
    "folder.ts": 'export * from "./npm/left.pad/mod.ts";',
    "npm/left.pad/mod.ts": 'export { db } from "../../db.ts";',
    "tricky.ts": 'export * from "./comment.tsx"; export * from /* a\n */ // b\n "./escaped.ts";',
    "comment.tsx":
      '/** @jsx h */ const h = () => `\n/*`; export const p = <p>it\'s</p>; export { db as a } from "./db.ts"; // */',
    "escaped.ts": 'export { db as b } from "./\\u0064b.ts";',
    "legacy.cjs": 'module.exports = Object.assign(() => "called", { name2: "real", kept: 1 });',
    "defaults.ts": `import path from "node:path"; import legacy from "./legacy.cjs";
      import data from "./data.json" with { type: "json" }; import { text } from "data:text/javascript,export%20const%20text=%27100%25%27";
      export const all = [path.join("a"), { ...path }.join("a"), path.sep.length, legacy(), legacy.name2, legacy.kept, data, text];`,
    "data.json": "7",
  });
  const run = await project.runPlan(
    `${LOAD} const fake = { "./db.ts": { db: "fake" } };
    testSuite("A", () => testCase("a", async () => {
      expect((await (await load("host.ts", fake)).plugin("one")).db).toBe("fake");
      expect((await load("folder.ts", fake)).db).toBe("fake");
      expect(await load("tricky.ts", fake)).toMatchObject({ a: "fake", b: "fake" });
      const { all } = await load("defaults.ts", { "node:path": { join: () => "x" }, "./legacy.cjs": { name2: "fake" } });
      expect(all).toEqual(["x", "x", 1, "called", "fake", 1, 7, "100%"]);
      expect((await import("node:path")).default.join("a")).toBe("a");
    })); Rhum.run();`,
    "--allow-read",
  );
  green(run, "1 passed");
  project.write({
    "script.ts":
      `${LOAD} console.log((await load("folder.ts", { "./db.ts": { db: "fake" } })).db);`,
  });
  green(await project.deno(["run", "--allow-read", "script.ts"]), "fake");
});

projectTest("a copy may import a remote module that nothing else does", async (project) => {
  const headers = { "Content-Type": "application/typescript" };
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response("export const far: number = 1;", { headers }),
  );
  const remote = `http://127.0.0.1:${server.addr.port}/far.ts`;
  project.write({ ...DB, "m.ts": `export * from "./db.ts"; export * from "${remote}";` });
  const source =
    `${LOAD} expect({ ...await load("m.ts", { "./db.ts": { db: 2 } }) }).toEqual({ db: 2, far: 1 });`;
  green(await project.runPlan(source, "--allow-read", "--allow-import=127.0.0.1"));
});

projectTest("a copy counts for coverage, and leaves no mark in Deno's cache", async (project) => {
  project.write({
    ...DB,
    "m.ts":
      'import { db } from "./db.ts";\nexport function boom(): never {\n  throw new Error(db);\n}\n',
    "script.ts": 'import { boom } from "./m.ts"; boom();',
  });
  const source =
    `${LOAD} Deno.test("a", async () => expect((await load("m.ts", { "./db.ts": { db: "x" } })).boom).toThrow("x"));`;
  green(await project.runPlan(source, "--allow-read"));
  const later = await project.deno(["run", "script.ts"]);
  red(later, "m.ts:3:9");
  lacks(later.all, "rhum-copy");
  const covered = await project.test(["--allow-read", "--coverage"]);
  assert.match(covered.all, /\bm\.ts\S* +\| +100\.0 \| +100\.0 \| +100\.0/);
});

projectTest("a copied module shares Rhum with its test", async (project) => {
  project.write({
    "dep.ts": "export const a = 1;",
    "app.ts": 'export { a } from "./dep.ts"; export { expect } from "rhum";',
  });
  const source = `import { expect } from "rhum"; import { importWith } from "rhum/fakes";
    it("a", async () => {
      const app = await importWith(new URL("./app.ts", import.meta.url), { "./dep.ts": { a: 2 } });
      expect([app.a, app.expect === expect]).toEqual([2, true]);
    });`;
  green(await project.runSpec(source, "--allow-read"), "1 passed");
});
