import { expect, fn, Rhum } from "rhum";
import { mockModule } from "rhum/fakes";
import { hostname } from "node:os";
import { greet } from "../greeting.ts";

mockModule("node:os", () => ({ hostname: fn(() => "mars") }));

Rhum.testSuite("greet()", () => {
  Rhum.testCase("names the host", () => {
    expect(greet()).toBe("Hello from mars");
    expect(hostname).toHaveBeenCalledOnce();
  });
});

Rhum.run();
