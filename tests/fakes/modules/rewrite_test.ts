// A rewritten file must do what it did. Each generated module runs as it is and rewritten.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { hoistMocks } from "../../../src/fakes/modules/hoisting/rewrite.ts";
import { green } from "../../support/checks.ts";
import { projectTest, ROOT } from "../../support/project.ts";

const LIBRARY = `export let n = 0; export const bump = () => ++n, o = { n: 5, k: "key" }, k = "n";
  export function self() { return this; } export default class Thing { static of = () => 1; }
  export const tag = function (parts) { return [this, parts[0]]; }; const s = 7; export { s as "a b", s as __proto__ };`;
const IMPORTS = [
  `import Thing, { n, bump, o, k as key, self, tag, "a b" as spaced, __proto__ } from LIB; import * as all from LIB`,
  `import {\n  default as Thing, n,\n  bump, o, k as key, self, tag,\n  "a b" as spaced, __proto__,\n} from LIB\nimport * as all from LIB; import LIB`,
];
const STATEMENTS = [
  "bump()",
  "out(n, all.n, spaced, typeof n, -n, n ** 2)",
  "out({ n, o, [key]: n, key: 1, bump() {}, get self() { return n; } }, Object.keys({ __proto__ }))",
  "out(self(), self?.(), (self)(), tag`x${n}`, all.self() === all, o.n, o[key], o?.n)",
  "out(new Thing instanceof Thing, new Thing().constructor.name, Thing.of())",
  "{ const n = 'block'; out(n, { n }); }",
  "{ out(typeof bump); function bump() { return 'inner'; } out(bump()); }",
  "out(((n, { o = n, ...key }, [self] = [key]) => [n, o, key, self])(1, { z: 2 }))",
  "out((function (a = n) { var n = 'var'; return [a, n]; })())",
  "out((function () { if (true) { var n = 'hoisted'; } return n; })(), n)",
  "out((function n() { return typeof n; })(), (class o { static t = typeof o; }).t)",
  "try { throw 1; } catch (n) { out(n); } try { throw {}; } catch ({ a = n }) { out(a); }",
  "for (const n of [9]) out(n); for (let o = n; o < n + 1; o++) out(o); for (const key in { a: 1 }) out(key)",
  "switch (n) { default: let n = 'case'; out(n); }",
  "n: for (;;) { out(n); break n; }",
  "out(new class { n = n; [key + 1] = 2; #o = o; o() { return this.#o; } static { var n = 1; out(n); } }().n)",
  "out(new class extends Thing { static n = n; }() instanceof Thing)",
  "{ const { n: a, [key]: b, c = n } = o; out(a, b, c); }",
  "{ let a; ({ a = n } = {}); [a = a + n] = []; out(a); }",
  "try { n = 1; } catch (error) { out(error.name); } try { ({ n } = o); } catch (error) { out(error.name); }",
  "try { n++; } catch (error) { out(error.name); } try { ({ n = 1 } = {}); } catch (error) { out(error.name); }",
  "if (!n) bump(); else bump()",
  "await null; out(await n, (await import(LIB)) === all, typeof import.meta.url)",
  "out('é😀', `${n} ${`${key}`} n`, /n/.source, /* n */ 'import(n)')",
  "{ using a = { [Symbol.dispose]: () => out(n) }; bump(); }",
  "{ ; /* ; */ ; out(n); function f() {}; // ;\n; out(n) }; switch (1) { case (1): ; out(n); default: ;; out(n) }",
  "out(class { ; static { ; out(n); }; a = n; ; b = n; }.name); for (;;) { ; break; }; if (n); else; out(n); if ((!o)) ; else out(n)",
  "if(!o);else out(n); if(o)if(!o);else;else out(0); do;while(!out(n))\nif(o)do;while(!out(key));else out(0)",
  "{ const [, n, , , o = key] = [, , 1]; out(n, o); } out([, n, /* , */ , (n), , n,], [,], [n, , ])",
  "out((await import(LIB, o && {})).n)",
  "{ class n { static a = 1; } out(n.a); }",
];
const EXPORTS = [
  "",
  "const own = 1; export { o, spaced as other, own, own as 'x y' }",
  "export { k, default as T } from LIB; export * as ns from LIB; export default o",
];

const dataUrl = (source: string) => `data:text/javascript,${encodeURIComponent(source)}`;
const NO_RHUM = { isOwn: () => false, ownExportsOf: () => new Map() };

Reflect.set(globalThis, Symbol.for("rhum.moduleMocks"), {
  enterFile: (_: string, load: unknown) => ({
    import: load,
    link: load,
    first: (value: unknown) => value,
    endHoisting() {},
  }),
});

let runs = 0;
async function run(source: string, change: (text: string) => string) {
  const library = JSON.stringify(dataUrl(`${LIBRARY} // ${runs++}`));
  const out: unknown[] = [];
  Reflect.set(globalThis, "out", (...values: unknown[]) => out.push(Deno.inspect(values)));
  const exports = await import(dataUrl(change(source.replaceAll("LIB", library))));
  return [out, Deno.inspect({ ...exports }, { depth: 0 })];
}

Deno.test("generated modules do the same when rewritten", async () => {
  const module = fc.tuple(
    fc.constantFrom("", "\ufeff", "#!/usr/bin/env deno\n"),
    fc.constantFrom(...IMPORTS),
    fc.shuffledSubarray(STATEMENTS, { minLength: 4, maxLength: 10 }),
    fc.constantFrom(...EXPORTS),
    fc.constantFrom(";", "\n", ";\r\n"),
    fc.nat(4),
  );
  const samples = await fc.sample(module, { seed: 20, numRuns: 40 });
  samples.push(["", IMPORTS[0], STATEMENTS, EXPORTS[1], "\n", 0]);
  for (const [start, imports, statements, exports, joint, at] of samples) {
    const source = start + [...statements.toSpliced(at, 0, imports), exports].join(joint);
    const rewritten = await run(source, (text) => hoistMocks(text, "file:///a.js", NO_RHUM));
    assert.deepEqual(rewritten, await run(source, String), source);
  }
});

const PRELOAD = `--preload=${ROOT}/src/fakes/modules/preload.ts`;
const MOCK = `import { mockModule } from "rhum/fakes"; mockModule("node:tty", () => ({}));`;

projectTest("stacks are the same when rewritten, in each kind of file", async (project) => {
  const body = `import { where, h, mark, Base } from "./lib.ts"; import * as lib from "./lib.ts";
    import data from "./data.json" with { type: "json" };
    import {
      n } from "./lib.ts"; console.log("@" + where(), "é😀", n, where(), data, lib.where(), new Base().at);
    const o = { n, where, at: where() }; console.log("@" + o.at, o.where(), where\`\`, [n, where()]);
    using resource = { [Symbol.dispose]: () => console.log("@" + where()) };
    Deno.test("a", async () => { await import("./lib.ts"); console.log("@" + where(), new Error().stack.split("\\n")[1].split("/").pop()); });`;
  const extras = {
    "js": "",
    "mjs": "",
    "ts": `enum E { a = n } @mark class A { @mark m() {} } console.log("@" + E.a, where());`,
    "tsx": `console.log("@" + JSON.stringify(<Base n={n} at={where()}><lib.Base /></Base>));`,
  };
  project.link({ compilerOptions: { jsx: "react", jsxFactory: "h" } }).write({
    "data.json": "1",
    "lib.ts":
      `export const where = (depth) => /\\w+:\\d+:\\d+/.exec(new Error().stack.split("\\n")[depth === 3 ? 3 : 2].split("/").pop())[0];
      export const n = 2, mark = (_, { name }) => console.log("@" + name), h = (type, ...rest) => [type.name, ...rest];
      export class Base { at = 1; }`,
  });
  for (const [kind, extra] of Object.entries(extras)) {
    const text = `${kind === "js" ? "\ufeff" : ""}${body}\n${extra}\n`;
    const source = /js$/.test(kind) ? text.replaceAll("\n", "\r\n") : text;
    project.write({ [`plain/a_test.${kind}`]: source, [`mocking/a_test.${kind}`]: source + MOCK });
  }
  for (const name of ["plain", "mocking"]) {
    project.write({ [`${name}/data.json`]: "1", [`${name}/lib.ts`]: 'export * from "../lib.ts";' });
  }
  const [plain, mocking] = [
    await project.test(["plain"]),
    await project.test([PRELOAD, "mocking"]),
  ];
  green(plain, "4 passed");
  green(mocking, "4 passed");
  assert.equal(plain.log.length, 20);
  assert.deepEqual(mocking.log, plain.log);
});

projectTest("real test files pass when rewritten", async (project) => {
  const files = ["app_test.ts", "doubles_test.ts", "expect_test.ts", "subclass_test.ts"];
  project.link().write({ "app.ts": readFileSync(`${ROOT}/example_tests/app.ts`, "utf8") });
  for (const file of files) {
    project.write({ [file]: readFileSync(`${ROOT}/example_tests/${file}`, "utf8") + MOCK });
  }
  green(await project.test([PRELOAD]), "0 failed");
});
