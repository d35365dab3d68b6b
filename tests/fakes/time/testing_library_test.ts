import { green } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

projectTest("Testing Library moves a fake clock through a global jest", async (project) => {
  const run = await project.runSpec(
    `import { findByText } from "@testing-library/dom"; import { Window } from "happy-dom";
    import { expect } from "rhum"; import { fakeTime } from "rhum/fakes";
    const { document } = new Window();
    let time;
    beforeEach(() => {
      document.body.innerHTML = "";
      time = fakeTime(0);
      setTimeout(() => document.body.innerHTML = "<p>done</p>", 500);
    });
    afterEach(() => void delete globalThis.jest);
    it("finds, and gives up", async () => {
      globalThis.jest = { advanceTimersByTime: (ms) => time.tick(ms) };
      await findByText(document.body, "done");
      expect(time.now).toBe(500);
      await expect(findByText(document.body, "never")).rejects.toThrow("Unable to find");
    });
    for (const jest of [undefined, { fn() {} }]) it("leaves the ticks to the test " + !!jest, async () => {
      globalThis.jest = jest;
      const found = findByText(document.body, "done");
      await time.tickAsync(600);
      expect([(await found).tagName, time.now]).toEqual(["P", 600]);
    });`,
    "--allow-env",
    "--allow-read",
    "--allow-sys",
  );
  green(run, "3 passed");
});
