// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { promisify } from "node:util";
import * as fc from "fast-check";
import { fakeTime } from "../../../src/fakes/mod.ts";

const FATES = {
  left() {},
  cleared: (timer) => clearTimeout(timer),
  "cleared by id": (timer) => clearInterval(+timer),
  "cleared by text": (timer) => clearTimeout(`${+timer}`),
  closed: (timer) => timer.close() === timer,
  disposed: (timer) => timer[Symbol.dispose](),
  refreshed: (timer) => timer.refresh() === timer,
  "cleared, then refreshed": (timer) => void timer.close().refresh(),
  unrefed: (timer) => [timer.hasRef(), timer.unref().hasRef(), timer.ref().hasRef()],
};
const timer = fc.record({
  start: fc.constantFrom("setTimeout", "setInterval"),
  delay: fc.constantFrom(undefined, 1, "2", 1.5, 0, null),
  fate: fc.constantFrom(...Object.keys(FATES)),
  again: fc.boolean(),
});

/** What happens to each timer. Real ones keep no exact time, so their order is left out. */
async function observe(plans, wait) {
  const storage = new AsyncLocalStorage();
  const traces = plans.map(({ start, delay, fate, again }, i) => {
    const trace = [];
    const handle = storage.run(i, () =>
      globalThis[start](
        function (word) {
          trace.push([word, storage.getStore(), this === handle]);
          if (trace.length > 2 || !again) clearInterval(handle);
          else if (start === "setTimeout") handle.refresh();
        },
        delay,
        "word",
      ));
    trace.push(FATES[fate](handle));
    return trace;
  });
  for (let i = 0; i < 4; i++) await wait(3);
  return traces;
}

Deno.test("fake timers have the handles and the behaviour of real ones", async () => {
  const plans = await fc.sample(timer, { seed: 15, numRuns: 400 });
  const real = await observe(plans, promisify(setTimeout));
  using time = fakeTime();
  assert.deepEqual(await observe(plans, time.tickAsync), real);
  assert.ok(real.some((trace) => trace.length === 3) && time.timerCount === 0);
});

Deno.test("the fake Date and timer functions answer as the real ones do", () => {
  const older = new Date(0);
  const probe = () => {
    class Day extends Date {}
    const attempt = (work) => {
      try {
        return work();
      } catch ({ name, code }) {
        return [name, code];
      }
    };
    using immediate = setImmediate(() => assert.fail("It was disposed of"));
    const formatter = new Intl.DateTimeFormat("en", { year: "numeric" });
    return [
      [new Date(), older, new Day()].map((
        x,
      ) => [x.constructor === Date, x instanceof Date, x instanceof Day]),
      [Date.name, Date.length, typeof Date(), Object.keys(Date), Reflect.ownKeys(new Date())],
      [+new Date(undefined), +new Date(2000, 1), Date.UTC(2000), Date.parse("2000"), Day.now() > 0],
      [formatter instanceof Intl.DateTimeFormat, formatter.format(), formatter.formatToParts(0)],
      [immediate.hasRef(), attempt(() => setTimeout(1)), attempt(() => clearTimeout({}))],
    ];
  };
  const real = probe();
  using time = fakeTime();
  assert.deepEqual(probe(), real);
  time.setNow("1999-06-01");
  assert.equal(new Intl.DateTimeFormat("en", { year: "numeric" }).format(), "1999");
  class Day extends Date {}
  time.restore();
  assert.ok(new Day().getFullYear() > 1999);
});
