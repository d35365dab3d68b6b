import { green } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const MEMBERS = import.meta.resolve("../../../src/compat/mocks/members.ts");

projectTest(
  "a simulated window and Testing Library work on either runner's clock",
  async (project) => {
    project.specs({
      "a_test.ts":
        `import { findByText } from "@testing-library/dom"; import { expect } from "rhum";
    import { jestMembers, viMembers as vi } from "${MEMBERS}";
    const find = () => {
      document.body.innerHTML = "";
      window.setTimeout(() => document.body.innerHTML = "<p>done</p>", 100);
      return findByText(document.body, "done");
    };
    for (const jest of [jestMembers, vi]) it("moves the clock through a global jest " + (jest === vi), async () => {
      vi.stubGlobal("jest", jest);
      jest.useFakeTimers({ now: 0 });
      await find();
      expect(Date.now()).toBe(100);
    });
    it("leaves the clock to the test", async () => {
      vi.useFakeTimers({ now: 0 });
      const found = find();
      await vi.advanceTimersByTimeAsync(120);
      expect([(await found).tagName, Date.now()]).toEqual(["P", 120]);
    });
    it("or to itself", () => (vi.useFakeTimers({ shouldAdvanceTime: true }), find()).then(() => {}));
    it("frames", () => {
      const frame = vi.useFakeTimers().fn();
      cancelAnimationFrame(requestAnimationFrame(frame));
      document.defaultView.requestAnimationFrame(frame);
      vi.advanceTimersToNextFrame();
      expect(frame.mock.calls).toEqual([[16]]);
    });`,
    }).link({ rhum: { dom: "happy-dom" } });
    green(await project.rhum(["--no-check", "-A"]), "5 passed");
  },
);
