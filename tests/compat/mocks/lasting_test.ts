import { green } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const MEMBERS = import.meta.resolve("../../../src/compat/mocks/members.ts");
const HEAD = `import { expect } from "rhum"; import { viMembers as vi } from "${MEMBERS}";
  const state = () => [vi.isFakeTimers(), globalThis.own, process.env.RHUM_OWN, Math.sign(5), globalThis.everywhere];`;
const patches = (n: number) =>
  `vi.useFakeTimers({ now: ${n} }); vi.stubGlobal("own", ${n}).stubEnv("RHUM_OWN", "${n}");
  const spy = vi.spyOn(Math, "sign").mockReturnValue(${n});`;
const has = (n: number) => `expect(state()).toEqual([true, ${n}, "${n}", ${n}, 1]);`;
const HAS_NONE = "expect(state()).toEqual([false, undefined, undefined, 1, 1]);";

projectTest(
  "patches last for their scope or their file, in a shared isolate too",
  async (project) => {
    project.specs({
      "setup.ts": `${HEAD} vi.stubGlobal("everywhere", 1);`,
      "a_test.ts": `${HEAD} ${patches(7)}
      it("top level", () => { ${has(7)} expect(Date.now()).toBe(7); });
      it("off and on", () => { vi.useRealTimers(); vi.useFakeTimers({ now: 70 }); vi.stubGlobal("own", 0); });
      it("still on", () => { ${has(7)} expect(Date.now()).toBe(70); });
      it("undone", () => {
        process.env.RHUM_PLAIN = "kept";
        vi.restoreAllMocks();
        expect(state()).toEqual([true, 7, "7", 1, 1]);
        expect(spy).toHaveBeenCalledTimes(2);
        vi.unstubAllGlobals().unstubAllEnvs().useRealTimers();
        expect(process.env.RHUM_PLAIN).toBe("kept");
      });
      it("stays undone", () => expect(state()).toEqual([false, undefined, undefined, 1, undefined]));`,
      "b_test.ts": `${HEAD} ${HAS_NONE}
      describe("all", () => { beforeAll(() => { ${patches(2)} }); it("1", () => { ${
        has(2)
      } }); it("2", () => { ${has(2)} }); });
      it("after all", () => { ${HAS_NONE} });
      describe("each", () => {
        beforeEach(() => { ${patches(3)} });
        it("real", async () => { vi.useRealTimers(); await sleep(1); });
        it("fake", () => { ${has(3)} });
      });
      it("after each", () => { ${HAS_NONE} });`,
      "c_test.ts": `${HEAD} describe("body", () => { ${patches(9)} it("in", () => { ${
        has(9)
      } }); });`,
      "d_test.ts":
        `${HEAD} vi.useFakeTimers({ shouldAdvanceTime: true }); it("moves", () => sleep(30));`,
    }).link({ rhum: { setup: ["./setup.ts"] } });
    green(await project.rhum(["--no-check", "-A"]), "13 passed");
    green(
      await project.rhum(["--no-check", "-A", "--no-isolate"]),
      "13 passed",
      "4 files in one isolate",
    );
  },
);

projectTest(
  "the resetMocks setting brings back the first implementation of a vi.fn",
  async (project) => {
    project.specs({
      "a_test.ts": `${HEAD} const mock = vi.fn(() => 1).mockReturnValue(2);
      it("a", () => expect(mock()).toBe(1));`,
    }).link({ rhum: { resetMocks: true } });
    green(await project.rhum(["--no-check"]), "1 passed");
  },
);
