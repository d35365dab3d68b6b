// Starting a browser costs more than most tests do, so tests share a run wherever they can.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findBrowser } from "../../src/browser/host/find_browser.ts";
import { mayRun, type Project, projectTest, type Run } from "./project.ts";

type Start = (...flags: string[]) => Promise<Run>;

const hasFirefox = mayRun && typeof findBrowser("firefox") !== "string";

const NEEDS_BROWSER = { ignoreOnWindows: "it needs a browser", isE2e: true };

/** A test that needs one browser, whichever is found. */
export function anyBrowserTest(name: string, fn: (project: Project) => unknown): void {
  projectTest(name, fn, NEEDS_BROWSER);
}

/** A test that needs both browsers at once. Without Firefox, it is shown as ignored. */
export function bothBrowsersTest(name: string, fn: (project: Project) => unknown): void {
  if (hasFirefox) anyBrowserTest(name, fn);
  else Deno.test.ignore(name, () => {});
}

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
    else projectTest(title, (project) => fn(project, start(project), kind), NEEDS_BROWSER);
  }
}

/**
 * What a run printed for one file: its results, and then its errors. The code is that of the whole
 * run if the file has an error, and otherwise 0.
 */
export function partOf(run: Run, file: string): Run {
  const [body, errors = ""] = run.stdout.split(/^ (?:ERRORS|FAILURES) $/m);
  const isOwn = (text: string) => text.split("\n", 1)[0].includes(`./${file}`);
  const progress = body.split(/^(?=running \d+ tests? from |Uncaught error from )/m).filter(isOwn);
  const failures = errors.split(/^(?=\S.* => \.\/|\.\/.* \(uncaught error\)$)/m).filter(isOwn);
  assert.ok(progress.length > 0, `${file} did not run:\n${run.all}`);
  const stdout = [...progress, ...failures].join("");
  return {
    code: failures.length > 0 ? run.code : 0,
    stdout,
    stderr: "",
    all: stdout,
    log: stdout.match(/(?<=^@).*/gm) ?? [],
    results: [...stdout.matchAll(/^(.*) \.\.\. (ok|FAILED|ignored|cancelled) \(/gm)]
      .map(([, name, verdict]) => `${name}: ${verdict}`),
  };
}

interface Outcome {
  whole: Run;
  /** Each test file's screenshots, in base 64. */
  screenshots: Record<string, string[]>;
}

function readScreenshots(project: Project): Outcome["screenshots"] {
  const root = join(project.dir, "__screenshots__");
  return Object.fromEntries((existsSync(root) ? readdirSync(root) : []).map((file) => [
    file,
    readdirSync(join(root, file)).map((name) => readFileSync(join(root, file, name), "base64")),
  ]));
}

/**
 * Gives a function that declares a `browserTest`. All the tests that it declares write their files
 * into one project, which runs once in each browser, and each then checks its own files' parts.
 */
export function sharedRun() {
  const writers: ((project: Project) => unknown)[] = [];
  const outcomes: Record<string, Promise<Outcome>> = {};
  return (
    name: string,
    write: (project: Project) => unknown,
    check: (part: (file: string) => Run, outcome: Outcome, project: Project) => unknown,
  ): void => {
    writers.push(write);
    browserTest(name, async (project, run, kind) => {
      for (const each of kind in outcomes ? [write] : writers) each(project);
      const outcome = await (outcomes[kind] ??= run()
        .then((whole) => ({ whole, screenshots: readScreenshots(project) })));
      await check((file) => partOf(outcome.whole, file), outcome, project);
    });
  };
}
