import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { anyBrowserTest } from "../support/browsers.ts";
import { green, includes, red } from "../support/checks.ts";
import { type Project, projectTest } from "../support/project.ts";

const HEAD = `import { importWith, mockModule } from "rhum/fakes"; `;

function write(project: Project): Project {
  return project.write({
    "app.ts": 'export { value } from "./deep.ts";',
    "deep.ts": "export const value = 1;",
    "db.ts": "export const value = 1;",
    "__mocks__/db.ts": "export const value = 2;",
    "__mocks__/os.ts": "export const value = 2;",
    "named.ts": "export const value = 1;",
  }).specs({
    "copy_test.ts": `${HEAD} it("copy", async () => log("value " + (await
      importWith<typeof import("./app.ts")>(new URL("./app.ts", import.meta.url), {})).value));`,
    "stored_test.ts": `${HEAD} import { value } from "./db.ts";
      mockModule("./db.ts"); mockModule("node:os"); it("stored", () => log("db " + value));`,
    "named_test.ts":
      `${HEAD} mockModule("./named.ts", async (real) => await real()); it("named", () => {});`,
    "other_test.ts": `it("other", () => {});`,
  });
}

projectTest("--related and --changed follow importWith, __mocks__ and a specifier", async (p) => {
  write(p);
  const ran = async (...flags: string[]) => {
    const run = await p.rhum(["--no-check", "--allow-read", "--flat", ...flags]);
    green(run);
    return run.results.join().replaceAll(": ok", "");
  };
  assert.equal(await ran("--related=deep.ts", "--related=__mocks__/os.ts"), "copy,stored");
  assert.equal(await ran("--related=named.ts"), "named");

  await commit(p);
  p.write({ "__mocks__/db.ts": 'export const value = 2; throw new Error("changed mock");' });
  red(await p.rhum(["--no-check", "--allow-read", "--changed"]), "changed mock");
});

projectTest("--watch follows them too, and a mocked module's importers", async (project) => {
  const { child, until } = write(project)
    .start(["--no-check", "--allow-read", "--watch", "copy_test.ts", "stored_test.ts"]);
  try {
    await until(/2 passed/);
    project.write({ "deep.ts": "export const value = 7;" });
    await until(/@value 7[^]*1 passed/);
    project.write({ "__mocks__/db.ts": "export const value = 8;" });
    await until(/@db 8/);
  } finally {
    child.kill();
    await child.status;
  }
});

const IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.com"];

async function commit(project: Project): Promise<void> {
  for (const args of [["init"], ["add", "."], [...IDENTITY, "commit", "-m", "all"]]) {
    green(await project.exec("git", args));
  }
}

function withSetup(project: Project): Project {
  return project.write({
    "setup.ts": 'import "./hélper one.ts";',
    "hélper one.ts": "",
    "lib.ts": "",
  }).specs({
    "a_test.ts": 'import "./lib.ts"; it("a", () => {});',
    "b_test.ts": 'it("b", () => {});',
  }).link({ rhum: { setup: "./setup.ts" } });
}

projectTest("--changed runs every file for a set-up module's change, and only then", async (p) => {
  await commit(withSetup(p));
  const ran = async (flag: string) =>
    (await p.rhum(["--no-check", "--flat", flag])).results.join().replaceAll(": ok", "");
  assert.equal(await ran("--related=setup.ts"), "a,b");
  p.write({ "lib.ts": "// changed" });
  assert.equal(await ran("--changed"), "a");
  p.write({ "hélper one.ts": "// changed" });
  assert.equal(await ran("--changed"), "a,b");
  green(await p.exec("git", ["add", "."]));
  assert.equal(await ran("--changed"), "a,b");
  await commit(p);
  assert.deepEqual([await ran("--changed"), await ran("--changed=HEAD~1")], ["", "a,b"]);
});

projectTest("--watch follows a set-up module, and not its own report", async (project) => {
  for (const flags of [[], ["--no-isolate"]]) {
    const { child, until } = withSetup(project).start([
      "--no-check",
      "--watch",
      "--junit-path=report.xml",
      ...flags,
    ]);
    try {
      await until(/2 passed/);
      project.write({ "hélper one.ts": 'console.log("@edited");' });
      await until(/@edited[^]*2 passed/);
      // Time for a restart, which would run nothing and empty the report.
      await new Promise((resolve) => setTimeout(resolve, 2000));
      includes(readFileSync(`${project.dir}/report.xml`, "utf8"), 'tests="2"');
    } finally {
      child.kill();
      await child.status;
    }
  }
});

anyBrowserTest("in a page, --related follows stylesheets, fixtures and workers", async (p) => {
  const named = (file: string) => `void new URL("./${file}", import.meta.url);`;
  p.write({
    "top.css": '@import "./inner.css";',
    "inner.css": "p { background: url(dot.png?v=1) }",
    "dot.png": "",
    "worker.ts": `import "./deep.ts";`,
    "deep.ts": "",
    "data.bin": "",
  }).specs({
    "a_test.browser.ts": `import "./top.css"; it("styles", () => {});`,
    "b_test.browser.ts": `${named("worker.ts")} it("worker", () => {});`,
    "c_test.browser.ts": `${named("data.bin")} it("fixture", () => {});`,
    "d_test.browser.ts": `it("other", () => {});`,
  });
  const related = ["dot.png", "deep.ts", "data.bin"].map((file) => `--related=${file}`);
  const run = await p.rhum(["--browser", "--no-check", "--flat", ...related]);
  assert.deepEqual(run.results, ["styles: ok", "worker: ok", "fixture: ok"], run.all);
});
