// Takes V8's coverage as the isolate ends, after an uncaught error.

import { Session } from "node:inspector";
import { runInThisContext } from "node:vm";

const session = new Session();
session.connect();
session.post("Profiler.enable");
session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
addEventListener("unload", () => {
  session.post("Profiler.takePreciseCoverage", (_, { result }) => {
    // Deno sometimes drops what is printed this late.
    Deno.writeTextFileSync("counted.txt", result.map(({ url }) => url).join("\n"));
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
