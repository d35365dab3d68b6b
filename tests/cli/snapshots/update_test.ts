// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { isWindows, projectTest } from "../../support/project.ts";

const IMPORT = 'import { expect } from "rhum"; import { it } from "rhum/bdd";';
const bytesOf = (project, name) => Buffer.from(Deno.readFileSync(`${project.dir}/${name}`));

const text = fc.string({
  unit: fc.constantFrom(..."a `$\\{}\n\r\t\0\"'é😀\u2028\ufeff", "\ud800", "${", "\n  ", "\n\n"),
});
const value = fc.oneof(text, fc.array(text), fc.dictionary(text, fc.jsonValue({ maxDepth: 1 })));
const CALLS = [
  (x) => `expect(${x}).toMatchInlineSnapshot();`,
  (x) =>
    `expect(${x}).toMatchInlineSnapshot("old"); /* é😀 */ expect([${x}]).toMatchInlineSnapshot();`,
  (x) =>
    `expect(${x})\n\t\t.toMatchInlineSnapshot /* ) */ ( // \`\n\t\t\t\`\n  o\\\`ld\n\`, /* , */\n\t\t);`,
  (x) => `await expect(Promise.resolve(${x})).resolves.toMatchInlineSnapshot(/* none */);`,
  (x) =>
    `expect(() => { throw new Error(String(JSON.stringify(${x}))); }).toThrowErrorMatchingInlineSnapshot('');`,
  (x) =>
    `expect({ x: ${x}, s: ")", n: 2 }).toMatchInlineSnapshot({ s: expect.stringMatching(/[)/]/), n: +\`\${4 / 2}\` },);`,
];
const ENCODINGS = {
  "lf_test.ts": (source) => Buffer.from(source),
  "crlf_test.js": (source) => Buffer.from(source.replaceAll("\n", "\r\n")),
  "bom_test.ts": (source) => Buffer.from(`\ufeff${source}`),
  "bom_test.js": (source) => Buffer.from(`\ufeff${source}`),
  "utf16_test.ts": (source) => Buffer.from(`\ufeff${source}`, "utf16le"),
  "jsx_test.tsx": (source) =>
    Buffer.from(`/** @jsx h */ const h = () => 1; const _ = <p>it's (</p>; ${source}`),
};

projectTest("what -u writes then passes, and a second -u changes nothing", async (project) => {
  const names = Object.keys(ENCODINGS);
  const literal = (x) =>
    JSON.stringify(x).replace(/[\u2028\ufeff]/g, (c) => `\\u${c.charCodeAt(0).toString(16)}`);
  project.link().write({
    "helper.ts": `${IMPORT} export const check = () => expect({ a: 1 }).toMatchInlineSnapshot();`,
  });
  for (const [seed, name] of names.entries()) {
    const values = await fc.sample(value, { seed, numRuns: 36 });
    const calls = values.map((x, i) => `\t${CALLS[i % CALLS.length](literal(x))}\n`).join("");
    const source =
      `${IMPORT} import { check } from "./helper.ts"; it("a", async () => {${calls}check(); });\n`;
    Deno.writeFileSync(`${project.dir}/${name}`, ENCODINGS[name](source));
  }
  // Windows has no file modes.
  if (!isWindows) Deno.chmodSync(`${project.dir}/lf_test.ts`, 0o750);
  red(await project.test(["-u"]), "rhum -u");
  const run = await project.rhum(["-u", "--no-check", "--parallel", "--no-isolate"]);
  green(run, "Wrote 1 inline snapshot in helper.ts", "Wrote 42 inline snapshots in lf_test.ts");
  lacks(run.all, "rhum:", "output");
  green(await project.test(), "6 passed");

  const written = names.map((name) => bytesOf(project, name));
  lacks((await project.rhum(["-u", "--no-check"])).all, "Wrote");
  assert.deepEqual(names.map((name) => bytesOf(project, name)), written);
  assert.doesNotMatch(String(written[1]), /[^\r]\n/);
  assert.deepEqual([written[2].toString("hex", 0, 3), written[4].toString("hex", 0, 2)], [
    "efbbbf",
    "fffe",
  ]);
  includes(String(written[0]), "/* ) */ ( // `\n", "/* none */");
  if (!isWindows) assert.equal(Deno.statSync(`${project.dir}/lf_test.ts`).mode & 0o777, 0o750);
  assert.equal(
    String(bytesOf(project, "helper.ts")).split("Snapshot")[1],
    '(`\n  {\n    "a": 1,\n  }\n`);',
  );
});

projectTest("a call that cannot be rewritten safely leaves its file whole", async (project) => {
  const bodies = {
    "a_test.ts": [
      "for (const x of [1, 2]) expect(x).toMatchInlineSnapshot(`1`);",
      "different values",
    ],
    "b_test.ts": ["const old = '2'; expect(1).toMatchInlineSnapshot(old);", "not one literal"],
    "c_test.ts": ["expect(1).toMatchInlineSnapshot(`${2}`);", "not one literal"],
    "d_test.ts": ["expect(1).toMatchInlineSnapshot(...[]);", "not one literal"],
    "e_test.ts": ["expect(1)['toMatch' + 'InlineSnapshot']();", "by its name"],
    "f_test.ts": ["Deno.utimeSync('f_test.ts', 0, new Date());", "changed during the run"],
  };
  for (const [name, [body]] of Object.entries(bodies)) {
    project.write({
      [name]: `${IMPORT} it("a", () => { expect(0).toMatchInlineSnapshot(); ${body} });`,
    });
  }
  const before = Object.keys(bodies).map((name) => bytesOf(project, name));
  const run = await project.link().rhum(["-u", "--no-check", "--allow-write=f_test.ts"]);
  red(run);
  for (const [name, [, cause]] of Object.entries(bodies)) {
    assert.match(run.stderr, new RegExp(`of ${name}: .*${cause}`));
  }
  assert.deepEqual(Object.keys(bodies).map((name) => bytesOf(project, name)), before);
  red(await project.rhum(["-u", "--no-check", "--reporter=dot", "a_test.ts"]), "is missing");
});
