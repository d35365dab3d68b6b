// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { anyBrowserTest } from "../support/browsers.ts";
import { projectTest } from "../support/project.ts";
import { runUnder } from "./modules/fixtures.ts";

const NAMES = ["real", "renamed", "util-kit"];
const FILES = {
  ...Object.fromEntries(
    ["real", "renamed", "other", "common"].map((
      name,
    ) => [`node_modules/${name}/package.json`, `{ "name": "${name}", "version": "1.0.0" }`]),
  ),
  "node_modules/real/index.js": `exports.who = "real";`,
  "node_modules/renamed/index.js": `exports.who = "renamed";`,
  "node_modules/other/index.js": `exports.who = "other";`,
  "node_modules/common/node_modules/util-kit/index.js": `exports.who = "nested";`,
  "node_modules/common/index.js": `exports.all = [${
    NAMES.map((name) => `require("${name}").who`)
  }];`,
  "node_modules/modern/package.json": `{ "type": "module", "main": "index.js" }`,
  "node_modules/modern/index.js":
    `import { who as a } from "real"; import { who as b } from "renamed"; export default [a, b];`,
  "stub.ts": `export const who: string = "stub";`,
  "a.test.js": `import common from "common";
    import modern from "modern";
    it("a", () => console.log("@" + common.all + " " + modern));`,
};

async function packagesSee(project, compat, ...flags) {
  const aliases = { real: "./stub.ts", renamed: "npm:other", "util-kit": "./stub.ts" };
  const manifest = { type: "module", dependencies: { common: "1", modern: "1", other: "1" } };
  const run = await runUnder(project, compat, FILES, { aliases, manifest, flags });
  assert.equal(run.code, 0, run.all);
  return run.log[0];
}

projectTest("under Jest, an alias of a package reaches other packages", async (project) => {
  assert.equal(await packagesSee(project, "jest"), "stub,other,nested stub,other");
});

projectTest("under Vitest, packages are not given aliases", async (project) => {
  assert.equal(await packagesSee(project, "vitest"), "real,renamed,nested real,renamed");
});

anyBrowserTest("in a page, an alias of a package reaches other packages", async (project) => {
  assert.equal(await packagesSee(project, "vitest", "--browser"), "stub,other,nested stub,other");
});
