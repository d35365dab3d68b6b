import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as fc from "fast-check";
import { parseImports } from "../../src/runtime/parse_imports.ts";
import { scanImports } from "../../src/runtime/scan_imports.ts";
import { ROOT } from "../support/project.ts";

const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
const agree = (source: string) =>
  assert.deepEqual(plain(scanImports(source)), plain(parseImports(source, "file:///a.ts")), source);

const STATEMENTS = [
  `import "./a.ts"`,
  `import a from './b.ts'`,
  `import b, { c, d as e, type F, type G as H, type, type as i, "j k" as l, } from "c"`,
  `import m, * as n from "d" with { type: "json" }`,
  `import type { O } from "e"`,
  `import type from "f"`,
  `import from from "g"`,
  `import {} from "h"`,
  `import { /* "x" */ default as p, // from "y"\n import as q } from "i"`,
  `export * from "j"`,
  `export * as r from "k"`,
  `export { s as t, u } from "l"`,
  `export type { V } from "m"`,
  `export { w }`,
  `function f() {};;`,
  `export const from2 = "n"`,
  `await import("o")`,
  'await import(/* a */ `p`, { with: { type: "json" } })',
  `x.import("q"), import.meta.resolve("r"), [...import("s")]`,
  'x = `\nimport "no";\n${{ a: `${import("t")}` }.a} import("no") $ \\` {`',
  `x = "import 'no'" + 'import("no") \\' "'`,
  `// import "no"\n/* import "no" */ x = 1`,
  'x = /["`/]import("no")\\//.test(y) ? a / 2 : import("u") / b',
  "x = () => { return /'/; }",
  `await import("v" + x)`,
  "await import(`w${x}`)",
];

Deno.test("the scanner finds what Deno's parser finds, in generated modules", async () => {
  const module = fc.tuple(fc.shuffledSubarray(STATEMENTS), fc.constantFrom(";", "\n", ";\r\n"));
  for (const [list, joint] of await fc.sample(module, { seed: 1 })) agree(list.join(joint));
  // The parser must have run, and not fallen back on the scanner: only it is not misled by JSX.
  const jsx = 'x = <p>`</p>; import("a"); x = <p>`</p>;';
  assert.equal(scanImports(jsx).imports.length, 0);
  assert.equal(parseImports(jsx, "file:///a.tsx").imports.length, 1);
});

Deno.test("it does so in real modules", {
  ignore: Deno.permissions.querySync({ name: "read" }).state !== "granted",
}, () => {
  for (const folder of ["src/cli", "tests/bdd", "tests/runner"]) {
    for (const file of readdirSync(`${ROOT}/${folder}`, { recursive: true, encoding: "utf8" })) {
      if (file.endsWith(".ts")) agree(readFileSync(`${ROOT}/${folder}/${file}`, "utf8"));
    }
  }
});

Deno.test("only the scanner reports require(), and it survives broken source", () => {
  const source = `require("a"); require(b); x.require("c"); import("d"); \` /* '`;
  assert.deepEqual(plain(scanImports(source)), {
    imports: [
      { specifier: "a", kind: "require", start: 0 },
      { specifier: "d", kind: "dynamic", start: source.indexOf("import") },
    ],
    hasComputed: false,
  });
  assert.deepEqual(parseImports(source, "file:///a.ts").imports.map((each) => each.kind), [
    "dynamic",
  ]);
});
