// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readTable, titleOf } from "../../src/bdd/tables.ts";
import { projectTest } from "../support/project.ts";

const ours = (table, title) => readTable(table, []).map((row, i) => [titleOf(title, row, i), row]);

projectTest("rows and titles are those of jest-each", async () => {
  const { bind } = await import("jest-each");
  const jests = (table, title) => {
    const made = [];
    const declare = (name, run) => {
      made.push([name]);
      run();
    };
    bind(declare)(table)(title, (...row) => made.at(-1).push(row));
    return made;
  };
  const primitive = fc.constantFrom(
    0,
    -0,
    1.5,
    -2,
    NaN,
    3n,
    true,
    null,
    undefined,
    "",
    "7px",
    "a %s",
  );
  const record = fc.record({ b: primitive, a: fc.oneof(primitive, fc.record({ c: primitive })) }, {
    noNullPrototype: true,
  });
  const any = fc.oneof(primitive, record, fc.array(primitive, { maxLength: 2 }));
  const rowsOf = (row) => fc.array(row, { minLength: 1, maxLength: 3 });
  const titles = (...parts) =>
    fc.shuffledSubarray(["is", "%%", ...parts], { minLength: 1 }).map((list) => list.join(" "));
  const scenario = fc.oneof(
    fc.tuple(
      rowsOf(fc.array(primitive, { maxLength: 4 })),
      titles("%s", "%d", "%i", "%f", "%#", "%$"),
    ),
    fc.tuple(rowsOf(any), titles("%p", "%j")),
    fc.tuple(rowsOf(record), titles("$a", "$b", "$#", "$other")),
    fc.tuple(rowsOf(fc.record({ a: record }, { noNullPrototype: true })), titles("$a.b")),
  );
  const property = fc.property(scenario, ([table, title]) => {
    assert.deepEqual(ours(table, title), jests(table, title));
  });
  await fc.assert(property, { seed: 11, numRuns: 1000 });
});

Deno.test("titles, which become snapshot keys, keep their text", () => {
  const row = [{ a: { b: "$& %s" } }, "x", [1], new URL("http://localhost"), Symbol("s")];
  assert.equal(
    titleOf("%o %o %s %s %d $a.b $a.x.y $5", row, 0),
    '{ a: { b: "$& %s" } } "x" [1] URL("http://localhost/") NaN $& %s undefined $5',
  );
});
