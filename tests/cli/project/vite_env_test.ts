// @ts-nocheck: these tests are untyped.
import { anyBrowserTest } from "../../support/browsers.ts";
import { green, lacks, logged } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const OUTER = { OUTER: "secret", VITE_OWN: "shell" };

function prepare(project) {
  project.link({ rhum: { compat: "vitest", globals: true } }).write({
    ".env": "VITE_S=$OUTER\nVITE_OWN=file\nVITE_SPARE=${OUTER:-spare}\nUNUSED=hidden",
    "a.test.js": `it("reads", () => {
      for (const name of ["VITE_S", "VITE_OWN", "VITE_SPARE"]) {
        try {
          console.log("@" + import.meta.env[name]);
        } catch (error) {
          console.log("@needs:" + /"(.*?)"/.exec(error.message)[1]);
        }
      }
      console.log(JSON.stringify(globalThis[Symbol.for("rhum.command")].projects));
    });`,
  });
  return (...flags) => project.rhum(["--no-check", ...flags], OUTER);
}

projectTest("a .env file gives a test no variable that its permissions deny", async (project) => {
  const run = prepare(project);
  for (
    const [flags, expected] of [
      [["--allow-env"], "secret shell secret"],
      [["--allow-env=OUTER"], "secret file secret"],
      [[], "needs:OUTER file spare"],
      [["--no-isolate"], "needs:OUTER file spare"],
      [["-A", "--deny-env=OUTER"], "needs:OUTER shell spare"],
      [["--deny-env"], "needs:VITE_S needs:VITE_OWN needs:VITE_SPARE"],
      [["-A", "--deny-read=.env"], "undefined shell undefined"],
    ]
  ) {
    const result = await run(...flags);
    green(result, '"compat":"vitest"');
    logged(result, expected);
    lacks(result.all, "hidden", "$OUTER");
  }
});

anyBrowserTest("a page gets no variable that --deny-env names", async (project) => {
  logged(await prepare(project)("--browser", "--deny-env=OUT*"), "undefined shell spare");
});
