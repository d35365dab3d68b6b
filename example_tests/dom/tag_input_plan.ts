// A component on a simulated DOM. The "dom" setting comes from the config beside this file:
//   rhum -A --config example_tests/dom/rhum.json example_tests/dom/tag_input_plan.ts

/// <reference lib="dom" />

import { fireEvent, screen } from "@testing-library/dom";
import { expect, Rhum } from "rhum";
import { fakeTime } from "rhum/fakes";
import "../tag_input.ts";

function addTag(value: string): void {
  fireEvent.input(screen.getByLabelText("Tag"), { target: { value } });
  fireEvent.click(screen.getByRole("button", { name: "Add" }));
}

Rhum.testPlan("tag-input", () => {
  Rhum.testSuite("adding a tag", () => {
    Rhum.beforeEach(() => document.body.replaceChildren(document.createElement("tag-input")));

    Rhum.testCase("lists it, and says so for two seconds", () => {
      const time = fakeTime();
      addTag("deno");
      expect(screen.getByRole("listitem").textContent).toBe("deno");
      expect(screen.getByRole("status").textContent).toBe("Saved");
      time.tick(2000);
      expect(screen.getByRole("status").textContent).toBe("");
    });
  });
});

Rhum.run();
