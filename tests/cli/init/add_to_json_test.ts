import assert from "node:assert/strict";
import { addToJson } from "../../../src/cli/init/add_to_json.ts";
import { parseJsonc } from "../../../src/cli/project/jsonc.ts";

Deno.test("keys are only inserted, wherever comments, commas and line ends stand", () => {
  const wanted = { a: { b: [1], 'c"': 2 }, d: false };
  const texts = [
    "",
    "\ufeff",
    "// { only }",
    "{}",
    "{ // }\n}",
    '{"a":{}}',
    '{"\\u0061":{"x":"}//",},}',
    '{\r\n\t"list": [{"a":{}}], /* , */\r\n\t"a": { "x": 1 // one\r\n\t}\r\n} // end',
    '{"a":{"x":1},"z":{"a":{}},"a":{"y":2}}',
  ];
  for (const before of texts) {
    const { text, conflicts } = addToJson(before, wanted);
    const old: { a?: object } = parseJsonc(before)!;
    assert.deepEqual(parseJsonc(text), { ...old, ...wanted, a: { ...old.a, ...wanted.a } }, text);
    assert.deepEqual(conflicts, []);
    let at = 0;
    for (const sign of before.replace(/ /g, "")) assert.ok(at = text.indexOf(sign, at) + 1, text);
    assert.equal(addToJson(text, wanted).text, text);
  }
});

Deno.test("a value that is there stays, and is reported", () => {
  const before = '{ "a": { "b": null }, "list": [2, 1], "short": [1] }';
  assert.deepEqual(addToJson(before, { a: { b: 1 }, list: [1], short: [1, 2] }), {
    text: before,
    conflicts: [{ path: ["a", "b"], wanted: 1 }, { path: ["short"], wanted: [1, 2] }],
  });
});
