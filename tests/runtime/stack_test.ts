import assert from "node:assert/strict";
import { framesIn, parseFrame, withMessage } from "../../src/runtime/stack.ts";

Deno.test("frames are read from V8's and Firefox's stacks", () => {
  const stack = `Error: at file:///no.ts:1:2
    at f (file:///a%20(1).ts:1:2)
    at async file:///b.ts:3:4
    at async Object.g [as h] (ext:c.js:5:6)
    at Array.map (<anonymous>)
    at async Promise.all (index 0)
    at file:///k (1)/l.ts:1:2
    at relative.js:1:2
async*i@http://d/e.js:7:8
j/<@http://d/e.js:9:10`;
  assert.deepEqual(framesIn(stack).map(({ name, place }) => `${name}|${place}`), [
    "f|file:///a%2520(1).ts:1:2",
    "|file:///b.ts:3:4",
    "Object.g [as h]|ext:c.js:5:6",
    "|file:///k%20(1)/l.ts:1:2",
    "i|http://d/e.js:7:8",
    "|http://d/e.js:9:10",
  ]);
  const { isAsync, url, indent } = parseFrame("  at async Promise.all (index 0)")!;
  assert.deepEqual([isAsync, url, indent], [true, undefined, "  "]);
  assert.equal(parseFrame("i@http://d/e.js:7:8"), undefined);
});

Deno.test("a later message replaces the first in the stack, and the frames stay", () => {
  const stackOf = (stack: string) => withMessage(Object.assign(new Error(), { stack }), "b").stack;
  assert.equal(stackOf("Error: a\n    at x:y:1:2"), "Error: b\n    at x:y:1:2");
  assert.equal(stackOf("Error: a"), "Error: b");
  assert.equal(stackOf("f@http://d:1:2"), "f@http://d:1:2");
});
