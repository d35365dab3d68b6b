// Takes V8's coverage as the isolate ends, after an uncaught error.

import { Session } from "node:inspector";
import { runInThisContext } from "node:vm";

const session = new Session();
session.connect();
session.post("Profiler.enable");
session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
addEventListener("unload", () => {
  session.post("Profiler.takePreciseCoverage", (_, { result }) => {
    if (result.some(({ url }) => url === "file:///script.js")) console.log("@counted");
  });
});

Deno.test("throws", () => {
  runInThisContext("1", { filename: "file:///script.js" });
  return new Promise(() =>
    setTimeout(() => {
      throw new Error("It broke.");
    })
  );
});
