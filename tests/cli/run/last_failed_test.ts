// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { green, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const LAST = "--last-failed";
const NOTES = ".cache/rhum/last-failed";
const passes = (name) => `Deno.test("${name}", () => console.log("@${name}"));\n`;
const fails = (name) => `Deno.test("${name}", () => { console.log("@${name}"); throw 1; });\n`;
const FILES = {
  "deno.json": "{}",
  "a_test.js": passes("a1") + fails("a2") + fails("a3"),
  "b_test.js": passes("b1"),
  "sub/c_test.js": fails("c1"),
};

/** Deno chooses the order of files that are named one by one. */
const ran = (run, names) => assert.equal(run.log.toSorted().join(" "), names, run.all);

/** A test whose command has a cache of its own. */
function cacheTest(name, fn) {
  projectTest(name, async (project) => {
    const { denoDir } = JSON.parse((await project.deno(["info", "--json"])).stdout);
    const env = { XDG_CACHE_HOME: join(project.dir, ".cache"), DENO_DIR: denoDir };
    await fn(project.write(FILES), (...words) => project.rhum(words, env));
  });
}

cacheTest("--last-failed reruns failures until each is mended", async (project, rhum) => {
  project.write({ "d_test.js": "throw 1;" });
  await rhum();
  project.write({ "d_test.js": passes("d1") + passes("d2") });
  ran(await rhum(LAST), "a2 a3 c1 d1 d2");
  project.write({ "a_test.js": passes("a0") + passes("a1") + passes("a2") + fails("a3") });
  await rhum(LAST, "--no-isolate");
  ran(await rhum(LAST, "--no-isolate"), "a3 c1");
  project.write({ "a_test.js": passes("a3"), "sub/c_test.js": passes("c1") });
  green(await rhum(LAST, "--parallel"), "2 passed");
  assert.deepEqual(readdirSync(join(project.dir, NOTES)), []);
  green(await rhum(LAST), "No failure is noted, so every test is chosen", "5 passed");
});

cacheTest("paths and flags narrow --last-failed, and lose no failure", async (project, rhum) => {
  await rhum();
  ran(await rhum(LAST, "sub"), "c1");
  ran(await rhum(LAST, "--ignore=sub"), "a2 a3");
  ran(await rhum(LAST, "--filter=3"), "a3");
  ran(await rhum(LAST, "--shard=2/2"), "c1");
  ran(await rhum(LAST, "a_test.js:2"), "a2");
  ran(await rhum(LAST, "--fail-fast", "a_test.js"), "a2");
  green(await rhum(LAST, "--list"), "a_test.js:2  a2\na_test.js:3  a3\nsub/c_test.js:1  c1\n");
  green(await rhum(LAST, "b_test.js"), "No failure is noted in these files", "1 passed");
  red(await rhum(LAST, "--filter=a1"), "Cannot rerun a failure");
  green(await rhum("--filter=a1"));
  project.write({ "e_test.ts": `const n: number = "";` });
  red(await rhum(), "TS2322");
  ran(await rhum(LAST), "a2 a3 c1");
});

cacheTest("a failure that is gone is named, and then forgotten", async (project, rhum) => {
  await rhum();
  Deno.removeSync(join(project.dir, "sub/c_test.js"));
  project.write({ "a_test.js": passes("a1") });
  red(
    await rhum(LAST),
    "sub/c_test.js failed last time, and no longer exists",
    '"a2" failed last time, and is no longer in a_test.js',
    "Cannot rerun a failure",
  );
  green(await rhum(LAST), "No failure is noted", "2 passed");
});

cacheTest("under a reporter that hides the cases, their files are noted", async (_, rhum) => {
  await rhum("--reporter=dot", "--no-isolate");
  ran(await rhum(LAST), "a1 a2 a3 c1");
});

cacheTest("a damaged or unwritable cache fails no run", async (project, rhum) => {
  await rhum();
  const [name] = readdirSync(join(project.dir, NOTES));
  for (const text of ["{", "null", `{"deno":[["file:///a",[{}]]],"browser":[]}`]) {
    project.write({ [`${NOTES}/${name}`]: text });
    green(await rhum(LAST, "b_test.js"), "No failure is noted, so");
  }
  Deno.removeSync(join(project.dir, NOTES), { recursive: true });
  project.write({ [NOTES]: "" });
  const run = await rhum();
  red(run, "2 passed | 3 failed");
  lacks(run.stderr, "last-failed");
});

cacheTest("a green run writes no cache, and old notes make way", async (project, rhum) => {
  green(await rhum("b_test.js"));
  assert.ok(!readdirSync(project.dir).includes(".cache"));
  for (let i = 0; i < 120; i++) project.write({ [`${NOTES}/old${i}.json`]: "{}" });
  await rhum();
  assert.equal(readdirSync(join(project.dir, NOTES)).length, 100);
  ran(await rhum(LAST), "a2 a3 c1");
});
