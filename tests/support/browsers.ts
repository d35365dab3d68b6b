import { findBrowser } from "../../src/browser/host/find_browser.ts";
import { mayRun, type Project, projectTest, type Run } from "./project.ts";

type Start = (...flags: string[]) => Promise<Run>;

const hasFirefox = mayRun && typeof findBrowser("firefox") !== "string";

/** A test that runs in Chromium, and again in Firefox. Without Firefox, that is shown as ignored. */
export function browserTest(
  name: string,
  fn: (project: Project, run: Start, kind: string) => unknown,
): void {
  for (const kind of ["chromium", "firefox"]) {
    const title = `${name}, in ${kind}`;
    const start = (project: Project): Start => (...flags) =>
      project.rhum([`--browser=${kind}`, "--no-check", "--flat", ...flags]);
    if (kind === "firefox" && !hasFirefox) Deno.test.ignore(title, () => {});
    else projectTest(title, (project) => fn(project, start(project), kind));
  }
}
