import assert from "node:assert/strict";
import { green, red } from "../support/checks.ts";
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

  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "first"]]) {
    green(await p.exec("git", args));
  }
  p.write({ "__mocks__/db.ts": 'export const value = 2; throw new Error("changed mock");' });
  red(await p.rhum(["--no-check", "--allow-read", "--changed"]), "changed mock");
});

projectTest("--watch follows them too, and a mocked module's importers", async (project) => {
  const { child, until } = write(project)
    .start(["--no-check", "--allow-read", "--watch", "copy_test.ts", "stored_test.ts"]);
  try {
    await until(/2 passed/);
    project.write({ "deep.ts": "export const value = 7;" });
    await until(/@value 7[^]*2 passed/);
    project.write({ "__mocks__/db.ts": "export const value = 8;" });
    await until(/@db 8/);
  } finally {
    child.kill();
    await child.status;
  }
});
