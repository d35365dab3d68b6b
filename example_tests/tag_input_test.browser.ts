import { screen } from "@testing-library/dom";
import * as matchers from "@testing-library/jest-dom/matchers";
import type { TestingLibraryMatchers } from "@testing-library/jest-dom/matchers";
import { expect } from "rhum";
import { beforeEach, describe, it } from "rhum/bdd";
import { user } from "rhum/browser";
import { fakeTime } from "rhum/fakes";
import "./tag_input.ts";

expect.extend(matchers);
declare module "rhum" {
  interface CustomMatchers<R> extends TestingLibraryMatchers<unknown, R> {}
}

describe("<tag-input>", () => {
  beforeEach(() => {
    document.body.innerHTML = "<tag-input></tag-input>";
  });

  it("adds what was typed", async () => {
    await user.type(screen.getByLabelText("Tag"), "deno");
    await user.click(screen.getByRole("button", { name: "Add" }));
    expect(screen.getByRole("listitem")).toHaveTextContent("deno");
    expect(screen.getByLabelText("Tag")).toHaveValue("");
  });

  it("lays the tags out in a row", async () => {
    await user.type(screen.getByLabelText("Tag"), "one\ntwo\n");
    const [one, two] = screen.getAllByRole("listitem").map((tag) => tag.getBoundingClientRect());
    expect(two.top).toBe(one.top);
    expect(two.left - one.right).toBeCloseTo(8);
  });

  it("says Saved for two seconds", async () => {
    const time = fakeTime();
    await user.click(screen.getByRole("button"));
    time.tick(1999);
    expect(screen.getByRole("status")).toHaveTextContent("Saved");
    time.tick(1);
    expect(screen.getByRole("status")).toBeEmptyDOMElement();
  });
});
