// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as timers from "node:timers";
import * as promises from "node:timers/promises";
import { expect } from "../../../mod.ts";
import { fakeTime } from "../../../src/fakes/mod.ts";
import { green, logged, red, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

Deno.test("one clock drives timers, dates, performance, Temporal and timeouts", () => {
  const real = new Date(2000);
  using time = fakeTime("1970-01-01T00:00:01Z");
  const fired = [];
  const signal = AbortSignal.timeout(1500);
  setTimeout((word) => fired.push(word), 1000, "timeout");
  clearTimeout(setTimeout(() => fired.push("cleared"), 1));
  const interval = setInterval(() => fired.push(Date.now()), 600);
  time.tick(1000);
  assert.deepEqual(fired, [1600, "timeout"]);
  assert.deepEqual(
    [
      time.now,
      +new Date(),
      Temporal.Now.instant().epochMilliseconds,
      performance.now(),
      signal.aborted,
    ],
    [2000, 2000, 2000, 1000, false],
  );
  expect(new Date()).toStrictEqual(real);
  clearInterval(interval);
  time.setNow(Temporal.Instant.fromEpochMilliseconds(9000));
  assert.deepEqual([time.next(), time.next(), time.now, performance.now()], [
    true,
    false,
    9500,
    1500,
  ]);
  assert.equal(signal.reason.name, "TimeoutError");
});

Deno.test("the async forms let promises settle between timers", async () => {
  using time = fakeTime(0);
  const seen = [];
  (async () => {
    for (let i = 0; i < 3; i++) {
      seen.push(await new Promise((resolve) => setTimeout(resolve, 10, i)));
    }
  })();
  await time.tickAsync(20);
  assert.deepEqual(seen, [0, 1]);
  await time.runAllAsync();
  assert.deepEqual([seen, time.now], [[0, 1, 2], 30]);
});

Deno.test("an endless interval and a bad time are clear errors", async () => {
  using time = fakeTime();
  let count = 0;
  setInterval(() => count++, 0);
  time.tick(5);
  assert.equal(count, 5);
  thrown(time.runAll, "repeats without end", "tick()");
  await assert.rejects(time.runAllAsync(), /repeats without end/);
  thrown(() => time.tick(-1), "0 or more");
  thrown(() => fakeTime("soon"), "pass a date");
});

Deno.test("a real timer can still be cleared, and a timer's error comes through", async () => {
  let fired = false;
  const timer = setTimeout(() => fired = true, 1);
  {
    using time = fakeTime();
    clearTimeout(timer);
    const outer = setTimeout(() => fired = true);
    const inner = fakeTime();
    clearTimeout(outer);
    inner.restore();
    setTimeout(() => assert.fail("own"));
    thrown(time.runAll, "own");
  }
  await new Promise((resolve) => setTimeout(resolve, 5));
  assert.equal(fired, false);
});

projectTest(
  "every global is real again after any case, and a timeout stays real",
  async (project) => {
    const run = await project.runPlan(`
    import { fakeCommand, fakeEnv, fakeFetch, fakeTime } from "rhum/fakes";
    const objects = [globalThis, Deno, Deno.env, performance, AbortSignal, Date.prototype, Intl.DateTimeFormat.prototype];
    const describe = () => objects.flatMap((object) => Reflect.ownKeys(object).flatMap((key) =>
      [key, ...Object.values(Object.getOwnPropertyDescriptor(object, key))]));
    const fakeAll = () => [fakeTime(), fakeFetch(), fakeCommand(), fakeEnv({}), fakeTime()];
    // Deno settles its lazy globals when they are first read.
    fakeAll().forEach((fake) => fake.restore());
    const first = describe();
    testSuite("A", () => {
      beforeEach(() => { const now = describe(); log(now.length === first.length && now.every((x, i) => Object.is(x, first[i]))); });
      afterEach(() => Promise.resolve());
      testCase("passes", fakeAll);
      testCase("fails", () => { fakeAll(); throw 1; });
      testCase("waits on the fake clock", { timeout: 200 }, () => { fakeAll(); return sleep(1); });
      testCase("spins", { timeout: 200 }, () => { fakeAll(); for (;;); });
      testCase("after", () => sleep(1));
    }); Rhum.run();`);
    red(run, "2 passed | 3 failed", "Did it need a tick()?");
    logged(run, "true true true true true");
  },
);

projectTest("mod.ts loads no fake, benchmark or command", async (project) => {
  const run = await project.link().deno(["info", "--json", "rhum"]);
  green(run);
  const loaded = JSON.parse(run.stdout).modules.map(({ specifier }) => specifier);
  assert.ok(loaded.some((url) => url.endsWith("/rhum_runner.ts")));
  assert.deepEqual(loaded.filter((url) => /src\/(fakes|bench|cli)\/|sinonjs|^node:/.test(url)), []);
});

Deno.test("timerCount, nextAsync and clearAll", async () => {
  using time = fakeTime(0);
  const seen = [];
  Promise.resolve().then(() => setTimeout(() => Promise.resolve().then(() => seen.push(1)), 5));
  setInterval(() => seen.push(2), 10);
  AbortSignal.timeout(20);
  assert.deepEqual([await time.nextAsync(), seen, time.timerCount], [true, [1], 2]);
  time.clearAll();
  assert.deepEqual([time.timerCount, await time.nextAsync(), time.now], [0, false, 5]);
  thrown(() => fakeTime(0, { nod: true }), "pass { node: true }");
});

Deno.test("node:timers is on the clock only when asked, and Rhum's own waits never are", async () => {
  {
    using _ = fakeTime();
    await promises.setTimeout(1);
  }
  const older = timers.setTimeout(() => assert.fail("It was cleared"), 5);
  using time = fakeTime(0, { node: true });
  timers.clearTimeout(older);
  const seen = [];
  timers.setTimeout(() => seen.push("timeout"), 1000);
  timers.clearInterval(timers.setInterval(() => seen.push("cleared"), 1));
  promises.setTimeout(2000, "promise").then((word) => seen.push(word));
  promises.setInterval(3000, "interval").next().then(({ value }) => seen.push(value));
  const aborted = new AbortController();
  promises.setTimeout(1, 0, aborted).catch(({ name }) => seen.push(name));
  aborted.abort();
  fakeTime(0, { node: true }).restore();
  await assert.rejects(expect.poll(() => 1, { timeout: 20 }).toBe(2));
  await time.tickAsync(3000);
  assert.deepEqual(seen, ["AbortError", "timeout", "promise", "interval"]);
});

projectTest(
  "an expected error of one timer hides no failed assertion in another",
  async (project) => {
    const run = await project.runSpec(`import { expect } from "rhum";
    import { fakeTime } from "rhum/fakes";
    for (const tick of ["tick", "tickAsync"]) it(tick, async () => {
      const time = fakeTime();
      setTimeout(fail("first"), 1);
      setTimeout(() => Rhum.asserts.fail("second"), 2);
      await expect(Promise.try(time[tick], 5)).rejects.toThrow("first");
    });
    it("expects each", () => {
      const time = fakeTime();
      setInterval(() => Rhum.asserts.fail("again"), 2);
      setTimeout(() => Rhum.asserts.fail("other"), 5);
      expect(() => time.tick(4)).toThrow("again");
      expect(() => time.tick(1)).toThrow("other");
    });`);
    red(run, "1 passed | 2 failed", "expects each ... ok", "second");
  },
);
