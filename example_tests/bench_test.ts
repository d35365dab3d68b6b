import { expect, Rhum } from "rhum";
import { bench, clearBenchmarks, runBenchmarks } from "rhum/bench";

const words = Array.from({ length: 2000 }, (_, i) => `word ${i % 1000}`);
const implementations = {
  withSet: () => [...new Set(words)],
  withIndexOf: () => words.filter((word, i) => words.indexOf(word) === i),
};

Rhum.testSuite("removing duplicates", () => {
  Rhum.afterEach(clearBenchmarks);

  Rhum.testCase("compares two ways", async () => {
    for (const [name, unique] of Object.entries(implementations)) {
      bench({
        name,
        runs: 9,
        func(b) {
          b.start();
          const result = unique();
          b.stop();
          expect(result).toHaveLength(1000);
        },
      });
    }
    const { results: [set, indexOf] } = await runBenchmarks({ silent: true });

    // Times vary with the machine's load, so they are reported and not asserted.
    console.log(`indexOf takes ${(indexOf.medianMs / set.medianMs).toFixed(1)} times as long`);
    expect([set.runsCount, indexOf.runsCount]).toEqual([9, 9]);
  });
});

Rhum.run();
