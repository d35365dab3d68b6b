// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { includes } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { inTerminal } from "../../support/watching.ts";

const UNIX = { ignoreOnWindows: "it needs a pseudo-terminal" };
const IDLE = ["wait", "q quit"];
const press = (keys) => [["type", keys], IDLE];
const ran = (text) => [...text.matchAll(/^(\w+) \.\.\. (?:ok|FAILED)/gm)].map((m) => m[1]).join();

projectTest("keys run the failures, filter, update snapshots, run all and quit", async (p) => {
  p.write({
    "a_test.js": 'Deno.test("one", () => {}); Deno.test("two", (t) => t.assertSnapshot(2));',
    "b_test.js": 'Deno.test("three", () => {});',
  });
  const keys = ["f", "tonx\x7fe\r", "t\r", "pb_t\r", "tx\x1b[A\x15\r", "a", "u"];
  const steps = [IDLE, ...keys.flatMap(press), ["type", "q"]];
  const { screens, code, isSane } = await inTerminal(p, steps, ["-A"]);
  const all = "one,two,three";
  assert.deepEqual(screens.map(ran), [all, "two", "one", all, "three", "three", all, "one,two"]);
  includes(screens[2], "1 file still fails: a_test.js", 'Filtered by name "one"', "\x1b[2J");
  includes(screens[4], "1 file still fails: a_test.js", 'Filtered by file "b_t"');
  includes(screens[7], "Test finished");
  assert.deepEqual({ code, isSane }, { code: 0, isSane: true });
}, UNIX);

projectTest("the terminal is as it was after each way to end", async (p) => {
  p.write({ "a_test.js": 'Deno.test("a", () => { throw 1; });' });
  const ends = [
    [["type", "q"], 1],
    [["type", "tx\x03"], 130],
    [["signal", "SIGTERM"], 143],
    [["signal", "SIGHUP"], 129],
  ];
  for (const [step, expected] of ends) {
    const { code, isSane } = await inTerminal(p, [IDLE, step]);
    assert.deepEqual({ code, isSane }, { code: expected, isSane: true });
  }
}, UNIX);

projectTest("a test reads a line of the terminal, in a later run too", async (p) => {
  p.write({
    "a_test.js": `Deno.test("a", async () => {
      console.log("Say:");
      const bytes = new Uint8Array(99);
      console.log("@" + new TextDecoder().decode(bytes.subarray(0, await Deno.stdin.read(bytes))));
    });`,
  });
  const answer = (text) => [["wait", "Say:"], ...press(`${text}\r`)];
  const steps = [...answer("quiet"), ["type", "a"], ...answer("quaff"), ["type", "q"]];
  const { screens, code } = await inTerminal(p, steps, ["--no-clear-screen"]);
  includes(screens[1], "@quiet");
  includes(screens[3], "@quaff");
  assert.ok(!screens.join().includes("\x1b[2J"));
  assert.equal(code, 0);
}, UNIX);
