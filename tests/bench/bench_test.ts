// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { spyOn } from "../../mod.ts";
import { bench, clearBenchmarks, runBenchmarks } from "../../src/bench/mod.ts";
import { fakeTime } from "../../src/fakes/mod.ts";
import { thrown } from "../support/checks.ts";

Deno.test.afterEach(clearBenchmarks);

function timed(b) {
  b.start();
  b.stop();
}

Deno.test("the figures follow from the runs, and progress is told in order", async () => {
  using log = spyOn(console, "log").mockImplementation(() => {});
  bench({ name: "a.b", runs: 4, func: timed });
  bench({ name: "a.b skipped", func: () => assert.fail() });
  bench({ name: "axb", func: () => assert.fail() });
  const states = [];
  const { filtered, results: [result, ...others] } = await runBenchmarks(
    { only: "a.b", skip: /skip/g },
    ({ state, queued }) => states.push(`${state} ${queued.length}`),
  );
  const [a, b, c, d] = result.measuredRunsMs;
  const [, low, high] = result.measuredRunsMs.toSorted((x, y) => x - y);
  assert.deepEqual([filtered, others, result], [2, [], {
    name: "a.b",
    totalMs: a + b + c + d,
    runsCount: 4,
    measuredRunsAvgMs: (a + b + c + d) / 4,
    measuredRunsMs: [a, b, c, d],
    medianMs: (low + high) / 2,
  }]);
  assert.deepEqual(states, [
    "benchmarking_start 1",
    "bench_start 0",
    ...Array(4).fill("bench_partial_result 0"),
    "bench_result 0",
    "benchmarking_end 0",
  ]);
  assert.match(log.mock.lastCall[1], /^a\.b: median [\d.]+ ms of 4 runs$/);
  clearBenchmarks();
  assert.deepEqual(await runBenchmarks(), { filtered: 0, results: [] });
});

Deno.test("it measures real time under a fake clock", async () => {
  const realTimeout = setTimeout;
  using time = fakeTime();
  bench(async function waits(b) {
    b.start();
    time.tick(1e9);
    await new Promise((resolve) => realTimeout(resolve, 2));
    b.stop();
  });
  const { results: [{ totalMs }] } = await runBenchmarks({ silent: true });
  assert.ok(totalMs > 0 && totalMs < 1e9);
});

Deno.test("a bad benchmark is a clear error", async () => {
  thrown(() => bench(() => {}), "it has no name");
  thrown(() => bench({ name: "a" }), "it has no function");
  for (const runs of [0, 1.5, NaN, Infinity, "2"]) {
    thrown(() => bench({ name: "a", runs, func: timed }), "a whole number, 1 or more");
  }
  for (const func of [(b) => b.start(), (b) => b.stop(), (b) => [b.stop(), b.start()]]) {
    clearBenchmarks();
    bench({ name: "a", func });
    await assert.rejects(runBenchmarks(), /Call b.start\(\), then b.stop\(\)/);
  }
});
