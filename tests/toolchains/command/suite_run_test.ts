// @ts-nocheck: these tests are untyped.
// What the command does alike for both toolchains.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { addPackages, JEST, NODE, VITEST } from "../../support/packages.ts";
import { Project, projectTest } from "../../support/project.ts";

const manifest = (test, more) => JSON.stringify({ scripts: { test }, ...more });
const casesOf = (project) =>
  JSON.parse(readFileSync(join(project.dir, "out.json"), "utf8")).cases
    .map(({ file, path, status }) => `${file} ${path.join(" ")}: ${status}`);

async function jestProject(project, files, jest = {}, test = "jest") {
  await addPackages(project, `${JEST} ${NODE}`);
  const config = { transform: {}, cacheDirectory: "<rootDir>/node_modules/.cache", ...jest };
  return project.write({ "package.json": manifest(test, { jest: config }), ...files });
}

projectTest("paths, lines, shards and filters choose among the runner's files", async (project) => {
  await jestProject(
    project,
    {
      "a/one.test.js":
        `it("first", () => {});\nit("second", () => {\n  throw new Error("no");\n});`,
      "b %20[x]/two.test.js": `it("zone", () => expect(new Date(0).getHours()).toBe(9));`,
      "deno.json": `{ "exclude": ["a"] }`,
      "empty/.keep": "",
    },
    {},
    "TZ=Asia/Tokyo jest",
  );
  const run = (...args) => project.rhum(["--jest", "-A", "--json-path=out.json", ...args]);
  const [first, second, zone] = [
    "a/one.test.js first: passed",
    "a/one.test.js second: failed",
    "b %20[x]/two.test.js zone: passed",
  ];

  const all = await run();
  red(all, "running 2 tests from ./a/one.test.js", "./a/one.test.js --jest -A --filter");
  lacks(all.all, "_test.mjs");
  assert.deepEqual(casesOf(project), [first, second, zone]);
  red(await run("--last-failed"));
  assert.deepEqual(casesOf(project), [second]);
  green(await run("a/one.test.js:1", "b %20[x]", "empty"), "empty gives no test file");
  assert.deepEqual(casesOf(project), [first, zone]);
  green(await run("--shard=2/2"));
  assert.deepEqual(casesOf(project), [zone]);
  green(await run("--list", "--ignore=b %20[x]"), "a/one.test.js:2  second");
  red(await run("gone"), "Cannot find gone");
  red(await run("empty"), "jest finds no test file in empty");
  red(await run("--shard=3/2"), "Give INDEX/COUNT");
  assert.deepEqual(readdirSync(project.dir).sort(), [
    "a",
    "b %20[x]",
    "deno.json",
    "empty",
    "node_modules",
    "out.json",
    "package.json",
  ]);
}, { ignoreOnWindows: "it installs packages" });

projectTest("tests get only the permissions that were passed", async (project) => {
  await jestProject(project, {
    "secret/key.js": `module.exports = "hush";`,
    "a.test.js": `
      it("read", () => expect(() => require("./secret/key.js")).toThrow(/read access/));
      it("write", () => expect(() => require("fs").writeFileSync("x", "")).toThrow(/write access/));
      it("variable", () => expect(SEEN_BY_CONFIG).toBe("nothing"));`,
    "jest.config.js":
      `module.exports = { transform: {}, globals: { SEEN_BY_CONFIG: process.env.TOKEN ?? "nothing" } };`,
    "package.json": manifest("jest"),
  });
  const flags = ["--jest", "-R", "-E", "--deny-read=secret", "--deny-env=TOKEN"];
  green(await project.rhum(flags, { TOKEN: "hush" }), "3 passed");
  const refused = await project.rhum(["--jest"]);
  red(refused, "Add --allow-read=. --allow-env");
  lacks(refused.all, "running");
}, { ignoreOnWindows: "it installs packages" });

projectTest("Ctrl-C runs the teardown, and leaves nothing running", async (project) => {
  await jestProject(project, {
    "up.js": `module.exports = () => void (process.env.SERVER =
      require("child_process").spawn("sleep", ["600"], { stdio: "ignore" }).pid);`,
    "down.js": `module.exports = () => require("fs").writeFileSync("down.txt", "");`,
    "a.test.js":
      `it("waits", () => new Promise(() => console.log("pid", process.env.SERVER + ".")), 99000);`,
  }, { globalSetup: "./up.js", globalTeardown: "./down.js" });
  const { child, until } = project.start(["--jest", "-A"]);
  const [, pid] = await until(/pid (\d+)\./);
  child.kill("SIGINT");
  assert.notEqual((await child.status).code, 0);
  assert.ok(readdirSync(project.dir).includes("down.txt"));
  const { stdout } = await project.exec("ps", ["-o", "stat=", "-p", pid]);
  assert.match(stdout, /^(Z.*)?\s*$/);
}, { ignoreOnWindows: "it has no signals" });

projectTest("isolates that run at once have different worker ids, from 1", async (project) => {
  // The first two files wait for each other, so they surely overlap.
  const file = (name, other) =>
    `it("${name}", async () => {
    const fs = process.getBuiltinModule("fs");
    const { JEST_WORKER_ID, VITEST_POOL_ID, VITEST_WORKER_ID = "", WORKERS = "" } = process.env;
    fs.writeFileSync("${name}.id", [JEST_WORKER_ID ?? VITEST_POOL_ID, VITEST_WORKER_ID, WORKERS].join());
    while (!fs.existsSync("${other}.id")) await new Promise((resolve) => setTimeout(resolve, 5));
  }, 99000);`;
  for (const [runner, packages] of [["jest", JEST], ["vitest", VITEST]]) {
    const member = new Project(join(project.dir, runner));
    await addPackages(member, `${packages} ${NODE}`);
    member.write({
      "package.json": manifest(runner, { jest: { transform: {}, globalSetup: "./up.js" } }),
      "vitest.config.mjs": "export default { test: { globals: true } };",
      "up.js": "module.exports = ({ maxWorkers }) => void (process.env.WORKERS = maxWorkers);",
      "a.test.js": file("a", "b"),
      "b.test.js": file("b", "a"),
      "c.test.js": file("c", "c"),
    });
    green(await member.rhum([`--${runner}`, "-A", "--parallel"], { DENO_JOBS: "2" }), "3 passed");
    const [a, b, c] = ["a", "b", "c"]
      .map((name) => readFileSync(join(member.dir, `${name}.id`), "utf8").split(","));
    assert.deepEqual([a[0], b[0]].sort(), ["1", "2"]);
    assert.match(c[0], /^[12]$/);
    assert.deepEqual(c.slice(1), runner === "jest" ? ["", "2"] : ["3", ""]);
  }
}, { ignoreOnWindows: "it installs packages" });

/** Each file changes all that it can, and must see only its own changes. */
const sharing = (mocks, id) => `
  ${
  mocks === "vi"
    ? 'import lib from "lib"; import "polyfill"; import { state } from "./state.js";'
    : 'const lib = require("lib"), { state } = require("./state.js"); require("polyfill");'
}
  const real = Math.random;
  const before = [globalThis.own, globalThis.late, [].own, process.env.OWN, lib.get(), state.files++];
  globalThis.own = Array.prototype.own = process.env.OWN = "${id}";
  Object.defineProperty(globalThis, "locked", { value: "${id}" });
  lib.get = () => "${id}";
  const answer = ${mocks}.fn().mockReturnValue("${id}");
  ${mocks}.spyOn(Math, "random").mockReturnValue(${id});
  ${id % 2 ? `${mocks}.useFakeTimers({ now: ${id} });` : ""}
  it("starts clean", () => {
    expect(before).toEqual([undefined, undefined, undefined, undefined, "real", 0]);
    expect([globalThis.late, ${mocks}.isMockFunction(real), ${mocks}.isMockFunction(Math.floor)]).toEqual([undefined, false, false]);
  });
  it("keeps its own", () => {
    expect([own, locked, [].own, process.env.OWN, lib.get(), answer()]).toEqual(Array(6).fill("${id}"));
    expect([Math.random(), Date.now() < 9]).toEqual([${id}, ${id % 2 === 1}]);
  });
  it("has what a package declared", () => expect(polyfilled).toBePolyfilled());
  it("leaves things behind", () => {
    console.log("@" + lib.loads);
    globalThis.late = "${id}";
    ${mocks}.resetAllMocks();
    ${mocks}.spyOn(Math, "floor");
  });`;

for (const [runner, mocks, packages] of [["jest", "jest", JEST], ["vitest", "vi", VITEST]]) {
  projectTest(
    `under --${runner} --no-isolate, files share packages and nothing else`,
    async (project) => {
      await addPackages(project, `${packages} ${NODE}`);
      project.write({
        "package.json": manifest(runner === "jest" ? "jest" : "vitest --globals"),
        "state.js": runner === "jest"
          ? "exports.state = { files: 0 };"
          : "export const state = { files: 0 };",
        "node_modules/lib/package.json": "{}",
        "node_modules/lib/index.js":
          `module.exports = { get: () => "real", loads: Math.random() };`,
        "node_modules/polyfill/package.json": "{}",
        "node_modules/polyfill/index.js":
          `globalThis.polyfilled = 1; expect.extend({ toBePolyfilled: (n) => ({ pass: n === 1 }) });`,
        ...Object.fromEntries([1, 2, 3].map((id) => [`f${id}.test.js`, sharing(mocks, id)])),
        "f4.test.js": `// rhum: own isolate\n${sharing(mocks, 4)}`,
      });
      const run = await project.rhum([`--${runner}`, "-A", "--no-isolate"]);
      green(run, "3 files in one isolate", "16 passed");
      includes(run.stdout, "running 4 tests from ./f4.test.js");
      assert.deepEqual(run.log.map((loads) => loads === run.log[0]), [true, true, true, false]);
    },
    { ignoreOnWindows: "it installs packages" },
  );
}
