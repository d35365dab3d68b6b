// @ts-nocheck: these tests are untyped.
// Random sequences of operations must look the same on our mocks and on jest-mock's.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ModuleMocker } from "jest-mock";
import * as rhum from "../../../mod.ts";
import { quickTest } from "../../support/in_process.ts";

const value = fc.oneof(
  fc.integer({ min: 0, max: 3 }),
  fc.constant(undefined),
  fc.constant({ a: 1 }),
);
const implementation = fc.constantFrom(
  (...args) => args.length,
  function (x) {
    return this?.tag ?? x;
  },
  () => {
    throw "thrown";
  },
  () => ({ made: true }),
);
const withOnce = (...names) => fc.constantFrom(...names, ...names.map((name) => `${name}Once`));
const operation = fc.tuple(
  fc.constantFrom("bare", "given", "spy"),
  fc.oneof(
    {
      weight: 8,
      arbitrary: fc.tuple(
        fc.constantFrom("call", "call", "method", "new"),
        fc.array(value, { maxLength: 2 }),
      ),
    },
    {
      weight: 3,
      arbitrary: fc.tuple(
        withOnce("mockReturnValue", "mockResolvedValue", "mockRejectedValue"),
        value,
      ),
    },
    { weight: 2, arbitrary: fc.tuple(withOnce("mockImplementation"), implementation) },
    fc.tuple(fc.constant("withImplementation"), implementation),
    fc.tuple(fc.constantFrom("mockReturnThis", "mockClear", "mockReset", "mockRestore", "recurse")),
    fc.tuple(fc.constantFrom("clearAllMocks", "resetAllMocks", "restoreAllMocks")),
    fc.tuple(fc.constant("mockName"), fc.constantFrom("named", "")),
  ),
);

async function play(library, operations) {
  const original = (x) => `real ${x}`;
  const host = { tag: "host", method: original };
  const mocks = {
    bare: library.fn(),
    given: library.fn(original),
    spy: library.spyOn(host, "method"),
  };
  const probe = library.fn();
  probe();
  const [start] = probe.mock.invocationCallOrder;

  // What cannot be the same object in both worlds is reduced to a description.
  const describe = async (x) => {
    if (x instanceof Promise) return await x.then((v) => ["resolved", v], (e) => ["rejected", e]);
    if (x === host) return "host";
    return Object.keys(mocks).find((name) => x instanceof mocks[name] && !x.a && !x.made) ?? x;
  };
  const trace = [];
  for (const [name, [verb, argument]] of operations) {
    const mock = mocks[name];
    const special = {
      call: () => mock(...argument),
      method: () => mock.apply(host, argument),
      new: () => new mock(...argument),
      recurse: () => void mock.mockImplementationOnce(() => mock("inner")),
      withImplementation: () => mock.withImplementation(argument, () => void attempt(mock)),
    };
    const result = attempt(() => {
      if (special[verb]) return special[verb]();
      return verb.endsWith("AllMocks") ? library[verb]() : mock[verb](argument) === mock;
    });
    trace.push([verb, await describe(result), host.method === original]);
    for (const each of Object.values(mocks)) {
      const { calls, results, contexts, instances, lastCall, invocationCallOrder } = each.mock;
      trace.push({
        calls: [...calls],
        lastCall,
        results: await Promise.all(results.map(async (r) => [r.type, await describe(r.value)])),
        contexts: await Promise.all(contexts.map(describe)),
        instances: await Promise.all(instances.map(describe)),
        order: invocationCallOrder.map((n) => n - start),
        isNamed: each.getMockName() === "named",
        hasImplementation: each.getMockImplementation() !== undefined,
      });
    }
  }
  library.restoreAllMocks();
  return trace;
}

function attempt(work) {
  try {
    return work();
  } catch (error) {
    return ["threw", error];
  }
}

quickTest("mocks answer and record as Jest's do", async () => {
  const operations = fc.array(operation, { maxLength: 25, size: "max" });
  const property = fc.asyncProperty(operations, async (sequence) => {
    assert.deepEqual(
      await play(rhum, sequence),
      await play(new ModuleMocker(globalThis), sequence),
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 500 });
});

// docs/doubles.md lists the differences that this steers clear of: the mock has no Once answer of
// its own, each branch gets its answers as it is made, and no argument is `undefined`.
quickTest("whenCalledWith branches answer and record as Jest's do", async () => {
  const args = fc.array(value.filter((given) => given !== undefined), { maxLength: 1 });
  const step = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant("call"), args) },
    {
      weight: 2,
      arbitrary: fc.tuple(
        fc.constant("branch"),
        args,
        fc.array(withOnce("mockReturnValue"), { maxLength: 3 }),
      ),
    },
    fc.tuple(fc.constantFrom("mockClear", "mockReset"), fc.nat(5)),
  );
  const run = (library, steps) => {
    const mocks = [library.fn(() => "default")];
    return steps.map(([verb, given, answers], i) => {
      let result;
      if (verb === "call") result = mocks[0](...given);
      else if (verb !== "branch") mocks[given % mocks.length][verb]();
      else {
        mocks.push(mocks[0].whenCalledWith(...given));
        answers.forEach((answer, j) => mocks.at(-1)[answer](`${i}.${j}`));
      }
      return structuredClone([result, mocks.map(({ mock }) => [mock.calls, mock.results])]);
    });
  };
  const property = fc.property(fc.array(step, { maxLength: 25, size: "max" }), (steps) => {
    assert.deepEqual(run(rhum, steps), run(new ModuleMocker(globalThis), steps));
  });
  await fc.assert(property, { seed: 5, numRuns: 500 });
});
