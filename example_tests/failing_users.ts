import { expect, Rhum, spyOn } from "rhum";
import { fakeFetch } from "rhum/fakes";
import { loadUser } from "./users.ts";

Rhum.testPlan("users.ts", () => {
  Rhum.testSuite("loadUser()", () => {
    Rhum.testCase("gives a guest when the service is down", async () => {
      fakeFetch().on("GET", "/users/7", new Response(null, { status: 503 }));
      const warn = spyOn(console, "warn").mockImplementation(() => {});

      const user = await loadUser(7);

      expect(warn).toHaveBeenCalledWith(expect.stringContaining("503"));
      expect(user).toEqual({ id: 7, name: "guest" });
    });
  });
});

Rhum.run();
