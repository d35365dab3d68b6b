// @ts-nocheck: these tests are untyped.
// Seeded test files, in the syntax of Vitest or of Jest. Each logs what it does to a file of its own.

const HOOKS = ["beforeAll", "beforeEach", "afterEach", "afterAll"];

/** Bodies of cases. `$` is `vi` or `jest`. */
const COMMON = [
  `() => { log(expect.getState().currentTestName); }`,
  `async () => { await sleep(1); log("awaited"); }`,
  `() => { log("throws"); throw new Error("no"); }`,
  `() => new Promise(() => log("hangs")), 20`,
  `() => { expect.assertions(2); expect(1).toBe(1); }`,
  `() => { const f = $.fn(() => 1).mockReturnValue(2); f(); f.mockReset(); log(f(), f.mock.calls.length); }`,
  `() => { const o = { m: () => 1 }; $.spyOn(o, "m").mockReturnValue(2); log(o.m()); $.restoreAllMocks(); log(o.m()); }`,
  `() => { $.useFakeTimers({ now: 5 }); setTimeout(() => log(Date.now()), 10); $.restoreAllMocks(); $.advanceTimersByTime(10); $.useRealTimers(); }`,
  `() => { log(dep.value()); }`,
  `() => { expect({ "a.b": 1 }).not.toHaveProperty("a.b"); }`,
  `() => expect(Promise.reject("text")).rejects.toThrow()`,
  `() => { expect({ a: [1] }).toMatchSnapshot(); expect("b").toMatchSnapshot("hint"); expect(2).toMatchSnapshot(); }`,
];
const BODIES = {
  vitest: [
    ...COMMON,
    `({ task, expect, signal }) => { log(task.name, task.suite?.name, signal.aborted); expect(1).toBe(1); }`,
    `({ signal }) => new Promise(() => signal.addEventListener("abort", () => log("aborted"))), 20`,
    `({ onTestFinished: own }) => { own(() => log("first")); onTestFinished(() => log("second")); onTestFailed(() => log("never")); }`,
    `() => { onTestFailed(({ task }) => log(task.result.state)); onTestFinished(() => log("finished")); expect.unreachable(); }`,
    `() => { expect({ a: [1] }).to.have.property("a").that.deep.equals([1]); assert.isTrue(true); expectTypeOf(1).toBeNumber(); }`,
    `() => { expect(1).not.to.equal(1); }`,
    `() => { expect(1).toBe(1).toBeTypeOf("number"); }`,
    `() => { expect(1).not.toBe(2).toBe(1); }`,
    `{ retry: 2 }, ((tries) => () => { log("try"); expect(++tries).toBe(2); })(0)`,
    `() => 1`,
  ],
  jest: [
    ...COMMON,
    `(finish) => { setTimeout(() => { log("called back"); finish(); }, 1); }`,
    `(cb) => { setTimeout(cb, 1, "reason"); }`,
    `(never) => { log("forgets"); }, 20`,
    `async (both) => { both(); }`,
    `() => 1`,
  ],
};
const HOOK_BODIES = {
  vitest: [
    `() => { log(#); }`,
    `async () => { await sleep(1); log(#); return () => log("undo", #); }`,
  ],
  jest: [`() => { log(#); }`, `(next) => { setTimeout(() => { log(#); next(); }, 1); }`],
};
const MODIFIERS = {
  vitest: ["", "", "", "", ".skip", ".skipIf(0)", ".runIf(0)"],
  jest: ["", "", "", "", ".skip"],
};
const VALUES = [
  `1.5`,
  `-0`,
  `"a b"`,
  `"${"long ".repeat(10)}"`,
  `null`,
  `undefined`,
  `true`,
  `[]`,
  `[1, ["x"]]`,
  `{}`,
  `{ b: 1, a: { c: "d" } }`,
  `{ "a-b": 1 }`,
  `new Set([1])`,
  `new Map([["k", 1]])`,
  `/a+/g`,
  `new (class Point { x = 1 })()`,
  `{ first: "${"x".repeat(20)}", second: "${"y".repeat(20)}" }`,
];
const TITLES = [
  "%s",
  "%d %i",
  "%j",
  "%f",
  "%o",
  "%# %$ %s %s %s",
  "%p",
  "$a and $b.c",
  "$0",
  "100%% %s",
];

/** What is wrong with these, or special about them, concerns the whole file. */
const WHOLE_FILES = {
  empty: ``,
  mocked: `it("mocked", () => { log(dep.value()); }); it.each([{ b: 1 }])("path $b.c", () => {});`,
  empty_suite: `describe("empty_suite", () => {}); it("empty_suite sibling", () => {});`,
  only_hooks:
    `describe("only_hooks", () => { beforeEach(() => {}); }); it("only_hooks sibling", () => {});`,
  async_suite:
    `describe("async_suite", async () => { await sleep(5); it("late", () => { log("late"); }); });
    it("async_suite sibling", () => { log("sibling"); });`,
  focused:
    `describe.only("focused", () => { it("a", () => {}); it.only("b", () => {}); describe("c", () => { it("d", () => {}); }); });
    describe.only("focused too", () => { it("e", () => {}); it.skip("f", () => {}); }); it("focused not", () => {}); it.todo("focused todo");`,
  configured:
    `$.CONFIGURE; it("configured", () => sleep(2000)); it("configured own", () => sleep(60), 5000);`,
  retried:
    `$.RETRY; let tries = 0; describe("retried", () => { afterAll(() => { log("end"); }); it("a", () => { log("try"); expect(++tries).toBe(2); }); });`,
};

/** The files of a project, by path. */
export function generate(runner, seed, count) {
  const pick = (list) => list[(seed = seed * 48271 % 2147483647) % list.length];
  const isVitest = runner === "vitest";
  // In Jest's title, an error shows its stack, which differs between runtimes.
  const values = isVitest ? [...VALUES, `new Error("e")`, `Array(30).fill(7)`] : VALUES;
  let [serial, turn] = [0, 0];
  const name = () => `"n${++serial}"`;
  const hook = () => `${pick(HOOKS)}(${pick(HOOK_BODIES[runner]).replaceAll("#", name())});`;
  const testCase = () => {
    const body = BODIES[runner][turn++ % BODIES[runner].length];
    const isInverted = body.includes("throw new") && pick([true, false]);
    const modifier = isInverted ? (isVitest ? ".fails" : ".failing") : pick(MODIFIERS[runner]);
    return `it${modifier}(${name()}, ${body});`;
  };
  const table = () => {
    const row = pick([
      () => `[${pick(values)}, ${pick(values)}]`,
      () => `{ a: ${pick(values)}, b: { c: ${pick(values)} } }`,
      () => pick(values),
    ]);
    return `it.${isVitest ? pick(["each", "for"]) : "each"}([${row()}, ${row()}])("t${++serial} ${
      pick(TITLES)
    }", (...args) => { log(args.length); });`;
  };
  const block = (depth) => {
    const suite = () =>
      `describe${pick(MODIFIERS[runner])}(${name()}, () => { log(${name()}); ${
        block(depth + 1)
      } });`;
    const parts = [hook, hook, hook, testCase, testCase, table, ...depth < 2 ? [suite, suite] : []];
    return [testCase(), ...Array.from({ length: 6 }, () => pick(parts)())].join("\n");
  };

  const sources = { ...WHOLE_FILES };
  for (let i = 0; i < count; i++) sources[`generated${i}`] = `${block(0)} log("loaded");`;
  sources.titles = Array.from({ length: 25 * count }, table).join("\n");
  const extension = isVitest ? "mjs" : "cjs";
  const load = (binding, from) =>
    isVitest ? `import * as ${binding} from "${from}";` : `const ${binding} = require("${from}");`;
  const files = {
    [`dep.${extension}`]: isVitest
      ? `export const value = () => "real";`
      : `exports.value = () => "real";`,
    [`setup.${extension}`]: HOOKS.map((kind) =>
      `${kind}(() => { globalThis.logs?.("set-up ${kind}"); });`
    ).join("\n"),
  };
  for (const [file, source] of Object.entries(sources)) {
    const mock = /^mocked|[13579]$/.test(file)
      ? `$.mock("./dep.${extension}", () => ({ value: () => "mocked" }));`
      : "";
    files[`${file}.test.${extension}`] = `${load("fs", "node:fs")} ${
      load("dep", `./dep.${extension}`)
    } ${mock}
      const log = globalThis.logs = (...words) => fs.appendFileSync(process.env.LOGS + "/${file}", words.map(String).join(" ") + "\\n");
      const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      ${source}`
      .replace(
        "$.CONFIGURE",
        isVitest ? "vi.setConfig({ testTimeout: 20 })" : "jest.setTimeout(20)",
      )
      .replace("$.RETRY", isVitest ? "" : "jest.retryTimes(1)")
      .replaceAll("$.", isVitest ? "vi." : "jest.");
  }
  return files;
}
