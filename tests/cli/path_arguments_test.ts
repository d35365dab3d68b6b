// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, lacks, logged, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const says = (word) => `Deno.test("${word}", () => console.log("@${word}"));`;
const FILES = {
  "app/[id]/a.test.js": says("id"),
  "app/[id]/old/a.test.js": says("old"),
  "lib/a.test.js": says("lib"),
  "empty/a.js": "",
};

for (const rhum of [undefined, { compat: "vitest" }]) {
  const mode = rhum ? "under compat" : "with no settings";

  projectTest(`a path that gives no test file is named, ${mode}`, async (project) => {
    project.write(FILES).link({ rhum, exclude: ["app/[id]/old"] });
    const idle = ["empty", "typo/**/*.js", "app/[id]/old/a.test.js"];
    const run = await project.rhum(["app/[id]", "lib", ...idle]);
    green(run, ...idle.map((path) => `warning: ${path} gives no test file`));
    logged(run, "id lib");
    lacks(run.all, "warning: lib", "warning: app/[id] ");
    lacks((await project.rhum(["lib", "empty", "--permit-no-files"])).all, "warning");
    lacks((await project.rhum(["lib", "app", "--shard=1/2"])).all, "warning");
    red(await project.rhum(["lib", "typo"]), "/typo' failed, not found");
    red(await project.rhum(["lib", "app/[id]/old/typo"]), "Cannot find app/[id]/old/typo");
    red(await project.rhum(["app/[id]/*.ts"]), "No test modules found");
  });

  projectTest(`exclusions hold below a folder with brackets, ${mode}`, async (project) => {
    project.write({
      ...FILES,
      "app/[id]/gone/a.test.js": says("gone"),
      "app/[id]/gone/kept/a.test.js": says("kept"),
    });
    project.link({ rhum, exclude: ["**/old", "app/[id]/gone", "!app/[id]/gone/kept"] });
    const run = await project.rhum([rhum ? "app/[id]" : "app/[id]/**/*.js"]);
    assert.deepEqual(run.log.sort(), ["id", "kept"], run.all);
  });

  projectTest(`test.include reaches a folder with brackets, ${mode}`, async (project) => {
    const include = ["app/[id]/**/*.test.js", "lib/*.js", "!app/[id]/old"];
    const run = await project.write(FILES).link({ rhum, test: { include } }).rhum([]);
    logged(run, "id lib");
  });
}

projectTest("a member's glob that Deno cannot match is refused", async (project) => {
  project.write({ ...FILES, "app/deno.json": '{ "test": { "include": ["[id]/*.js"] } }' });
  red(
    await project.link({ workspace: ["app"] }).rhum([]),
    "Cannot use [id]/*.js in the test.include",
  );
});

projectTest("an excluded name with a comma excludes no other beside --ignore", async (project) => {
  project.write({ "a,b/a.test.js": says("comma"), "a-b/a.test.js": says("dash"), ...FILES });
  project.link({ rhum: { compat: "jest" }, exclude: ["a,b"] });
  logged(await project.rhum(["--ignore=app,lib"]), "dash");
});
