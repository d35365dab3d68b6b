// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { Readable } from "node:stream";
import nodeTimers from "node:timers";
import nodePromises from "node:timers/promises";
import { withGlobal } from "@sinonjs/fake-timers";
import * as fc from "fast-check";
import { jestMembers as jest, viMembers as vi } from "../../../src/compat/mocks/members.ts";
import { realDelay } from "../../../src/runtime/real_timers.ts";
import { thrown } from "../../support/checks.ts";
import { quickTest } from "../../support/in_process.ts";

function timeTest(name, fn) {
  quickTest(name, async () => {
    try {
      await fn();
    } finally {
      vi.useRealTimers();
    }
  });
}

/** What both runners call on the library that they share. */
const ON_LIBRARY = {
  advanceTimersByTime: (clock, n) => clock.tick(n),
  advanceTimersByTimeAsync: (clock, n) => clock.tickAsync(n),
  advanceTimersToNextTimer: (clock) => (clock.next(), clock.tick(0)),
  advanceTimersToNextFrame: (clock) => clock.runToFrame(),
  runOnlyPendingTimers: (clock) => clock.runToLast(),
  runOnlyPendingTimersAsync: (clock) => clock.runToLastAsync(),
  clearAllTimers: (clock) => clock.reset(),
  setSystemTime: (clock, n) => clock.setSystemTime(n),
};

async function play(steps, world, move, count) {
  const [seen, handles] = [[], []];
  for (const [i, [name, n]] of steps.entries()) {
    const note = () => seen.push([i, world.Date.now(), world.performance.now()]);
    if (name === "nested") world.setTimeout(() => world.setTimeout(note, n), n);
    else if (name === "setImmediate") world.setImmediate(note);
    else if (name === "clear") world.clearTimeout(handles[n % handles.length]);
    else if (name in ON_LIBRARY) await move(name, n);
    else handles.push(world[name](note, n));
    seen.push([name, world.Date.now(), count()]);
  }
  return seen;
}

timeTest("random steps on the clock match the library that both runners use", async () => {
  const starts = ["setTimeout", "setTimeout", "setInterval", "setImmediate", "nested", "clear"];
  const step = fc.tuple(
    fc.constantFrom(...starts, ...Object.keys(ON_LIBRARY)),
    fc.integer({ min: 1, max: 40 }),
  );
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 20, size: "max" }),
    fc.constantFrom(vi, jest),
    async (steps, api) => {
      const clock = withGlobal(globalThis).createClock(1000);
      const expected = await play(
        steps,
        clock,
        (name, n) => ON_LIBRARY[name](clock, n),
        clock.countTimers,
      );
      api.useFakeTimers({
        now: 1000,
        ...api === jest && { doNotFake: ["nextTick", "queueMicrotask"] },
      });
      const move = (name, n) => api[name](name === "advanceTimersToNextTimer" ? 1 : n);
      const actual = await play(steps, globalThis, move, api.getTimerCount);
      api.useRealTimers();
      assert.deepEqual(actual, expected);
    },
  );
  await fc.assert(property, { seed: 21, numRuns: 150 });
});

timeTest("Jest holds the user's ticks and not Deno's own, and Vitest holds neither", async () => {
  const seen = [];
  const queue = () => (process.nextTick((x) =>
    seen.push(x), "tick"),
    queueMicrotask(() => seen.push("micro")));
  jest.useFakeTimers();
  queue();
  assert.deepEqual(await Readable.from(["a"]).toArray(), ["a"]);
  await realDelay(1);
  assert.deepEqual([seen, jest.getTimerCount()], [[], 2]);
  jest.runAllTicks();
  assert.deepEqual(seen, ["tick", "micro"]);
  vi.useFakeTimers();
  queue();
  await realDelay(1);
  assert.equal(seen.length, 4);
});

timeTest("Vitest fakes node:timers, and Jest does not", async () => {
  vi.useFakeTimers();
  const [start, late] = [process.hrtime(), vi.fn()];
  nodeTimers.setTimeout(late, 1e6);
  const value = nodePromises.setTimeout(1e6, "value");
  await vi.runAllTimersAsync();
  assert.deepEqual([await value, late.mock.calls.length, process.hrtime(start)], ["value", 1, [
    1000,
    0,
  ]]);
  jest.useFakeTimers();
  assert.equal(await nodePromises.setTimeout(1, "real"), "real");
});

timeTest("the options choose what is faked, and a wrong one is named", () => {
  const real = { Date, setTimeout };
  const faked = () => [Date !== real.Date, setTimeout !== real.setTimeout];
  vi.useFakeTimers({ toFake: ["Date"] });
  assert.deepEqual(faked(), [true, false]);
  vi.useFakeTimers({ toNotFake: ["Date"] });
  assert.deepEqual(faked(), [false, true]);
  jest.useFakeTimers({ doNotFake: ["setTimeout"] }).restoreAllMocks();
  assert.deepEqual(faked(), [true, false]);
  vi.useFakeTimers({ loopLimit: 7 });
  setInterval(() => {}, 1);
  thrown(() => vi.runAllTimers(), "7 timers");
  thrown(() => vi.useFakeTimers({ toFake: ["fetch"] }), '"fetch"');
  thrown(() => vi.useFakeTimers({ doNotFake: [] }), '"doNotFake"');
  thrown(() => jest.useFakeTimers({ legacyFakeTimers: true }), "legacyFakeTimers");
  vi.useRealTimers();
  assert.deepEqual(faked(), [false, false]);
  thrown(() => vi.runAllTimers(), "vi.runAllTimers()", "useFakeTimers");
});

timeTest("setSystemTime alone fakes the date, which fake timers then start from", async () => {
  assert.equal(vi.getMockedSystemTime(), null);
  vi.setSystemTime("1970-01-01T00:00:05Z");
  await new Promise((resolve) => setTimeout(resolve, 2));
  assert.deepEqual([Date.now(), vi.isFakeTimers(), +vi.getMockedSystemTime()], [5000, false, 5000]);
  vi.useFakeTimers().advanceTimersByTime(1);
  assert.equal(Date.now(), 5001);
  assert.ok(vi.getRealSystemTime() > 1e12);
});

timeTest("a clock can move by itself", async () => {
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  vi.useFakeTimers({ now: 0, shouldAdvanceTime: true, advanceTimeDelta: 3 });
  await sleep(5);
  assert.equal(Date.now(), 6);
  jest.useFakeTimers({ now: 0 }).setTimerTickMode({ mode: "nextAsync" });
  await sleep(1e9);
  assert.equal(jest.now(), 1e9);
});

timeTest("a spy on a fake timer ends with the clock, and keeps its calls", () => {
  const real = setTimeout;
  const spy = jest.useFakeTimers().spyOn(globalThis, "setTimeout");
  setTimeout(() => {}, 5);
  jest.useRealTimers();
  assert.deepEqual([setTimeout === real, spy.mock.calls.length], [true, 1]);
});

timeTest(
  "waitFor retries an error and moves a fake clock, and waitUntil stops at one",
  async () => {
    vi.useFakeTimers({ now: 0 });
    const options = { interval: 2, timeout: 20_000 };
    assert.equal(await vi.waitFor(() => (assert.ok(Date.now() > 5), Date.now()), options), 6);
    assert.equal(
      await vi.waitUntil(() => Promise.resolve(Date.now() > 9 && Date.now()), options),
      10,
    );
    const broken = vi.fn(() => Promise.reject(new Error("broke")));
    await assert.rejects(vi.waitUntil(broken, options), /broke/);
    assert.equal(broken.mock.calls.length, 1);
    await assert.rejects(vi.waitFor(broken, { timeout: 5, message: "db" }), /db: broke/);
    await assert.rejects(vi.waitUntil(() => 0, 5), /Timed out in waitUntil/);
  },
);
