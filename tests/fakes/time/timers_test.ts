// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { setImmediate as realImmediate } from "node:timers";
import * as promises from "node:timers/promises";
import { promisify } from "node:util";
import { replace } from "../../../mod.ts";
import { fakeEnv, fakeTime } from "../../../src/fakes/mod.ts";
import { afterSettling, holdTicksFor } from "../../../src/fakes/time/settling.ts";
import { thrown } from "../../support/checks.ts";

Deno.test("refresh() restarts a timer, and each clock clears only its own", () => {
  using time = fakeTime(0);
  const fired = [];
  const timer = setTimeout(() => fired.push(time.now), 10);
  const interval = setInterval(() => fired.push("interval"), 4);
  time.tick(4);
  clearInterval(+interval);
  timer.refresh();
  {
    using inner = fakeTime(0);
    inner.clearAll();
  }
  time.tick(100);
  assert.deepEqual(fired, ["interval", 14]);
  // As in Node, the id of a timer that has fired no longer names it.
  clearTimeout(+timer);
  timer.refresh();
  assert.equal(time.timerCount, 1);
  time.restore();
  using _ = fakeTime(0);
  clearTimeout(+timer);
  assert.equal(time.timerCount, 1);
});

Deno.test("frames, immediates and promisified timers are on the clock", async () => {
  using _ = replace(globalThis, "requestAnimationFrame", () => {}, { create: true });
  using time = fakeTime(0);
  const seen = [];
  time.tick(5);
  requestAnimationFrame((now) => seen.push(now));
  promisify(setTimeout)(20, "timeout").then((word) => seen.push(word));
  promisify(setImmediate)("immediate").then((word) => seen.push(word));
  clearImmediate(setImmediate(() => seen.push("cleared")));
  await time.runAllAsync();
  assert.deepEqual([seen, time.now], [["immediate", 16, "timeout"], 25]);
});

Deno.test("setTimeout shows its clock unless a global jest cannot advance it", () => {
  using _ = fakeTime();
  const shown = [undefined, { advanceTimersByTime() {} }, {}].map((jest) => {
    using _ = replace(globalThis, "jest", jest, { create: true });
    return [Object.hasOwn(setTimeout, "clock"), Object.hasOwn(setTimeout, "name")];
  });
  assert.deepEqual(shown, [[true, true], [true, true], [false, true]]);
});

Deno.test("node:timers is real again once the last clock is restored", async () => {
  fakeTime(0, { node: true }).restore();
  assert.equal(await promises.setTimeout(1, "real"), "real");
});

Deno.test("a tick waits for held work and one turn more, but not for ever", async () => {
  const turn = () => new Promise((done) => realImmediate(done));
  const turnsToSettle = async () => {
    let turns = 0, hasSettled = false;
    afterSettling(() => hasSettled = true);
    for (; !hasSettled; turns++) await turn();
    return turns;
  };
  holdTicksFor(Promise.resolve());
  assert.equal(await turnsToSettle(), 2);
  holdTicksFor(new Promise(() => {}));
  assert.deepEqual([await turnsToSettle(), await turnsToSettle()], [100, 1]);
});

Deno.test("a time that is no time is refused, but a wait of 0 is not", () => {
  using time = fakeTime(0);
  for (const wrong of [null, NaN, {}]) thrown(() => time.setNow(wrong), "pass a date");
  time.tick(0);
  for (const wrong of [Infinity, "1"]) thrown(() => time.tick(wrong), "0 or more");
});

Deno.test("a fake TZ allows the real zone with a colon, and refuses an unknown one", () => {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  using _ = fakeEnv({ TZ: `:${timeZone}` });
  assert.equal(new Date(2020, 1, 2).getDate(), 2);
  Deno.env.set("TZ", "Nowhere/Land");
  thrown(() => new Date(2020, 1), "Cannot fake TZ for new Date(year, month)");
});
