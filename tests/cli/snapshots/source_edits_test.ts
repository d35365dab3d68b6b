// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { literalAt, readCall } from "../../../src/cli/snapshots/call_reader.ts";
import { SnapshotWriter } from "../../../src/cli/snapshots/snapshot_writer.ts";
import { applyUpdates } from "../../../src/cli/snapshots/source_edits.ts";
import { includes, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const NAME = "toMatchInlineSnapshot";

Deno.test("arguments are split at the commas that JavaScript splits at", () => {
  const rows = [
    ["a / b", "c / d"],
    ["/,[/)]/ / 2", "x < y / 1"],
    ["`,${[1, `)`]}$`", "'\\','", '")"'],
    ["(a, b) / 2", "{ a, b }", "() => /,/"],
  ];
  for (const args of rows) {
    const source = `${NAME} ( ${args.join(" /* , */, // )\n")}, )`;
    const found = readCall(source, 0).args.map(({ start, end }) => source.slice(start, end));
    assert.deepEqual(found, args);
  }
  for (const rest of ["(a", "(a]", "('a)", "(`a)", "(/a)"]) {
    thrown(() => readCall(NAME + rest, 0), "could not be read");
  }
  thrown(() => readCall(`${NAME}(<p>)</p>)`, 0), "JSX");
  thrown(() => readCall(`${NAME}.call()`, 0), "by its name");
});

Deno.test("a literal has the value that JavaScript gives it", () => {
  const valueOf = (text) => literalAt(text, { start: 0, end: text.length });
  for (const text of ['"\\u{1f600}\\u00e9\\x41\\n\\0\\q"', "'a\\\r\nb'", "`a\r\nb\rc\\${$`"]) {
    assert.equal(valueOf(text), new Function(`return ${text}`)());
  }
  for (const text of ["a", '"a" + "b"', "`${a}`"]) assert.equal(valueOf(text), undefined);
});

Deno.test("edits keep the indentation, the line ends and their own places", () => {
  const at = (line, column, text, more) => ({ line, column, text, index: 0, ...more });
  assert.equal(
    applyUpdates(`\t${NAME}("o");\r\n${NAME}({})`, [
      at(2, 1, "c\nd", { index: 1 }),
      at(1, 2, "a\n\nb", { given: "o" }),
    ]),
    `\t${NAME}(\`\r\n\t\ta\r\n\r\n\t\tb\r\n\t\`);\r\n${NAME}({}, \`\r\n  c\r\n  d\r\n\`)`,
  );
  for (const [args, given] of [["'a'"], ["'a'", "b"], ["'a', 1", "a"]]) {
    thrown(() => applyUpdates(`${NAME}(${args})`, [at(1, 1, "", { given })]), "on line 1, the");
  }
});

projectTest("only the project's own, writable, decodable files are written", ({ dir }) => {
  const write = (name, bytes, mode = 0o644, delay = 5000) => {
    const path = `${dir}/${name}`;
    writeFileSync(path, bytes);
    chmodSync(path, mode);
    // The file's time may be a little ahead of the clock, so the run starts later.
    const { now } = Date;
    Date.now = () => now() + delay;
    const writer = new SnapshotWriter();
    Date.now = now;
    writer.add([{ place: `${pathToFileURL(path)}?v=1:1:1`, text: "1", index: 0, isMatch: false }]);
    const result = writer.write();
    assert.deepEqual(writer.write(), { report: "", hasFailed: false });
    chmodSync(path, 0o644);
    return { ...result, bytes: readFileSync(path) };
  };
  const bigEndian = (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  const written = write("a.js", bigEndian(`${NAME}()`));
  assert.deepEqual([written.hasFailed, written.bytes], [false, bigEndian(`${NAME}(\`1\`)`)]);
  includes(written.report, "Wrote 1 inline snapshot in ");

  Deno.mkdirSync(`${dir}/node_modules`);
  const source = Buffer.from(`${NAME}()`);
  const rows = [
    ["not the project's own", "node_modules/b.js", source],
    ["read-only", "c.js", source, 0o444],
    ["changed during the run", "c.js", source, 0o644, -5000],
    ["neither UTF-8 nor UTF-16", "d.js", Buffer.from(`${source} // é`, "latin1")],
  ];
  for (const [cause, name, ...file] of rows) {
    const refused = write(name, ...file);
    includes(refused.report, cause);
    assert.deepEqual([refused.hasFailed, refused.bytes], [true, file[0]]);
  }
  assert.deepEqual(readdirSync(dir).sort(), ["a.js", "c.js", "d.js", "node_modules"]);
});
