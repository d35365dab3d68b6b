import { expect, Rhum } from "rhum";
import { importWith } from "rhum/fakes";

// importWith() needs --allow-read.
const skip = Deno.permissions.querySync({ name: "read" }).state !== "granted";

Rhum.testSuite("greet()", { skip }, () => {
  Rhum.testEach(["mars", "venus"], "names the host", async (host) => {
    const { greet } = await importWith<typeof import("./greeting.ts")>(
      new URL("./greeting.ts", import.meta.url),
      { "node:os": { hostname: () => host } },
    );
    expect(greet()).toBe(`Hello from ${host}`);
  });
});

Rhum.run();
