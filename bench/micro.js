// Times one library at one job, and prints nanoseconds an operation. Each pair has a process of its
// own, so that no library runs on a JIT or a heap that another has shaped.

const LIBRARIES = {
  "Rhum": async () => await import("rhum"),
  "jest-mock": async () => await import("jest-mock"),
  "@vitest/spy": async () => await import("@vitest/spy"),
  "tinyspy": async () => ({ fn: (await import("tinyspy")).spy }),
  "Earl": async () => ({ fn: (await import("earl")).mockFn }),
  "Sinon": async () => ({ fn: (await import("sinon")).default.spy }),
  "Jest's expect": async () => await import("expect"),
  "Vitest's expect": async () => {
    const { chai, JestChaiExpect, JestExtend } = await import("@vitest/expect");
    for (const plugin of [JestExtend, JestChaiExpect]) chai.use(plugin);
    // Vitest draws the diff later, as it reports the error.
    const { diff } = await import("@vitest/utils/diff");
    return {
      expect: chai.expect,
      explain: (error) => diff(error.expected, error.actual),
    };
  },
  "@std/expect": async () => await import("deno-std/expect/mod.js"),
};

const add = (a, b) => a + b;
const user = (id) => ({
  id,
  name: "Ada",
  tags: ["x", "y"],
  address: { city: "London", zip: 1 },
});
const users = () => Array.from({ length: 100 }, (_, id) => user(id));
const rich = () => ({
  ...user(1),
  born: new Date(0),
  roles: new Set(["a"]),
  seen: new Map([[1, 2]]),
});

class Address {
  city = "London";
  zip = 1;
}
class User {
  name = "Ada";
  tags = ["x", "y"];
  address = new Address();
  constructor(id) {
    this.id = id;
  }
}

const calling = (calls, after) => ({ fn }) => [calls, () => {
  const mock = fn(add);
  let sum = 0;
  for (let i = 0; i < calls; i++) sum += mock(i, 1);
  if (sum !== calls * (calls + 1) / 2) {
    throw new Error("The mock answered wrongly");
  }
  after?.(mock);
}];
const comparing = (make) => ({ expect }) => {
  const [a, b] = [make(1), make(1)];
  return [1, () => expect(a).toEqual(b)];
};

/** Each gives how many operations one round makes, and the round. */
const JOBS = {
  call: calling(1000),
  manyCalls: calling(100_000),
  readCalls: calling(1000, (mock) => {
    if ((mock.mock ?? mock).calls.length !== 1000) {
      throw new Error("The mock lost calls");
    }
  }),
  make: ({ fn }) => [1, () => fn(add)],
  toBe: ({ expect }) => [1, (i) => expect(i).toBe(i)],
  toEqual: comparing(user),
  toEqualMany: comparing(users),
  toEqualRich: comparing(rich),
  toEqualInstance: comparing((id) => new User(id)),
  toEqualInstances: comparing(() => Array.from({ length: 100 }, (_, id) => new User(id))),
  toEqualFails: ({ expect, explain = (error) => error.message }) => {
    const [a, b] = [0, 1].map(() => Array.from({ length: 10_000 }, (_, id) => user(id)));
    b[5000].address.zip = 2;
    return [1, () => {
      try {
        expect(a).toEqual(b);
      } catch (error) {
        return explain(error);
      }
      throw new Error("The difference was missed");
    }];
  },
};

const [library, job] = Deno.args;
const [operations, round] = JOBS[job](await LIBRARIES[library]());
const kept = [];

function sample(rounds) {
  const start = performance.now();
  for (let i = 0; i < rounds; i++) kept[i & 15] = round(i);
  return performance.now() - start;
}

let rounds = 1;
while (sample(rounds) < 20) rounds *= 2;
const samples = Array.from({ length: 9 }, () => sample(rounds)).sort((a, b) => a - b);
console.log(samples[4] * 1e6 / rounds / operations);
