// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { includes } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { ran, watch } from "../../support/watching.ts";

const test = (name, head = "", body = "") =>
  `${head}\nDeno.test("${name}", async () => { ${body} });`;

for (const mode of ["--tree", "--no-isolate", "--parallel"]) {
  projectTest(
    `${mode}: only the affected files run, as files and folders come and go`,
    async (p) => {
      p.link().write({
        "lib/deep.js": "",
        "lib/mod.js": 'import "./deep.js";',
        "a_test.js": test("a", 'import "./lib/mod.js";'),
        "b_test.js": test("b"),
      });
      await using session = watch(p, [mode, "--no-check"]);
      assert.equal(ran(await session.next()), "a,b");

      p.write({ "lib/deep.tmp": "// saved atomically" });
      renameSync(join(p.dir, "lib/deep.tmp"), join(p.dir, "lib/deep.js"));
      const text = await session.next();
      assert.equal(ran(text), "a");
      assert.match(text, /Restarting! File change detected: ".*deep\.js"/);

      p.write({ "new/in/c_test.js": test("c") });
      assert.equal(ran(await session.next()), "c");
      renameSync(join(p.dir, "new"), join(p.dir, "moved"));
      assert.equal(ran(await session.next()), "c");
      p.write({ "moved/in/c_test.js": test("d") });
      assert.equal(ran(await session.next()), "d");

      rmSync(join(p.dir, "lib"), { recursive: true });
      includes(await session.next(), "Module not found", "Test failed");
      p.write({ "lib/mod.js": "" });
      includes(await session.next(), "1 passed", "Test finished");
      p.write({ "lib/mod.js": "// again" });
      assert.equal(ran(await session.next()), "a");
    },
  );
}

projectTest(
  "a run of one file says that another still fails, and so does its report",
  async (p) => {
    p.write({ "a_test.js": test("a", "", "throw 1"), "b_test.js": test("b") });
    await using session = watch(p, ["--junit-path=report.xml", "--json-path=report.json"]);
    await session.next();
    p.write({ "b_test.js": test("c") });
    const text = await session.next();
    assert.equal(ran(text), "c");
    includes(text, "1 file still fails: a_test.js", "Test failed");
    includes(readFileSync(join(p.dir, "report.xml"), "utf8"), 'errors="1"');
    includes(
      readFileSync(join(p.dir, "report.json"), "utf8"),
      "a_test.js failed in an earlier run",
    );
    rmSync(join(p.dir, "a_test.js"));
    assert.doesNotMatch(await session.next(), /fail/);
  },
);

projectTest("no file, a type error or a broken config does not end the session", async (p) => {
  await using session = watch(p);
  includes(await session.next(), "No test modules");
  p.write({ "a_test.ts": test("a", 'const n: number = "";'), "b_test.ts": test("b") });
  includes(await session.next(), "TS2322", "2 files have yet to run");
  p.write({ "a_test.ts": test("a") });
  assert.equal(ran(await session.next()), "a,b");
  for (const [text, error] of [["{", "deno.json"], ['{ "rhum": { "setpu": [] } }', "setpu"]]) {
    p.write({ "deno.json": text });
    includes(await session.next(), error, "Test failed");
  }
  p.write({ "deno.json": "{}" });
  assert.equal(ran(await session.next()), "a,b");
});

projectTest("an import map, an env file and a module outside the folder are watched", async (p) => {
  const head = 'import { n } from "lib"; console.log("@" + n + Deno.env.get("X"));';
  p.write({
    "one.js": "export const n = 1;",
    "two.js": "export const n = 2;",
    "app/map.json": '{ "imports": { "lib": "../one.js" } }',
    "app/deno.json": '{ "importMap": "map.json" }',
    "app/vars": "X=x",
    "app/a_test.js": test("a", head),
  });
  await using session = watch(new p.constructor(join(p.dir, "app")), ["-E", "--env-file=vars"]);
  includes(await session.next(), "@1x");
  p.write({ "app/map.json": '{ "imports": { "lib": "../two.js" } }' });
  includes(await session.next(), "@2x");
  p.write({ "two.js": "export const n = 3;" });
  includes(await session.next(), "@3x");
  p.write({ "app/vars": "X=y" });
  includes(await session.next(), "@3y");
});

projectTest("the global set-up runs again only for its own modules", async (p) => {
  p.link({ rhum: { globalSetup: "./up.js" } }).write({
    "up.js":
      'import { n } from "./n.js"; export default () => (console.log("@up" + n), () => console.log("@down"));',
    "n.js": "export const n = 1;",
    "a_test.js": test("a"),
  });
  await using session = watch(p);
  includes(await session.next(), "@up1");
  p.write({ "a_test.js": test("b") });
  assert.doesNotMatch(await session.next(), /@/);
  p.write({ "n.js": "throw new Error('no database'); export const n = 0;" });
  includes(await session.next(), "@down", "no database", "Test failed");
  p.write({ "n.js": "export const n = 2;" });
  includes(await session.next(), "@up2", "1 passed");
});

projectTest("a change during a run gets its own run, even if the first hangs", async (p) => {
  const waits = (ms) => `console.log("@waiting"); await new Promise((r) => setTimeout(r, ${ms}));`;
  p.write({ "a_test.js": test("a", "", waits(1000)) });
  await using session = watch(p);
  await session.until("@waiting");
  p.write({ "a_test.js": test("b", "", waits(1e6)) });
  await session.next();
  await session.until("@waiting");
  p.write({ "a_test.js": test("c") });
  includes(await session.next(), "Test failed");
  includes(await session.next(), "c ... ok", "Test finished");
});

projectTest("what a run writes starts no other", async (p) => {
  p.specs({
    "a_test.ts": `import { expect } from "rhum"; it("a", () => {
      Deno.writeTextFileSync("out" + Math.random() + ".js", "");
      expect(Math.random()).toMatchSnapshot();
      expect(Math.random()).toMatchInlineSnapshot();
    });`,
  });
  await using session = watch(p, ["-A", "--no-check", "-u", "--coverage", "--junit-path=r.xml"]);
  includes(await session.next(), "1 passed");
  await session.staysIdle();
});

projectTest("a test that rewrites a watched file is named, and the loop ends", async (p) => {
  p.write({ "a_test.js": test("a", "", 'Deno.writeTextFileSync("data/n", "" + Math.random())') });
  mkdirSync(join(p.dir, "data"));
  await using session = watch(p, ["-A", "--watch=data"]);
  for (let run = 0; run < 5; run++) await session.next();
  await session.staysIdle();
});

projectTest("--watch=PATHS adds files, and --watch-exclude takes some away", async (p) => {
  p.write({ "a_test.js": test("a", 'import "./lib.js";'), "b_test.js": test("b"), "lib.js": "" });
  await using session = watch(p, ["--watch=data,x.txt", "--watch-exclude=lib.js,data/*.log"]);
  await session.next();
  p.write({ "lib.js": "//", "data/a.log": "", "notes.txt": "", "node_modules/x/c_test.js": "" });
  await session.staysIdle();
  p.write({ "data/a.csv": "" });
  assert.equal(ran(await session.next()), "a,b");
});

projectTest("a changed snapshot runs its file, and a computed import any script", async (p) => {
  p.write({
    "a_test.js": test("a", "", "await t.assertSnapshot(1)").replace("async ()", "async (t)"),
    "b_test.js": test("b", "", 'await import("./plug" + "in.js")'),
    "plugin.js": "",
  });
  await p.test(["-A", "-u"]);
  await using session = watch(p, ["-A"]);
  await session.next();
  p.write({ "plugin.js": "//" });
  assert.equal(ran(await session.next()), "b");
  p.write({ "__snapshots__/a_test.js.snap": "export const snapshot = {};\n" });
  includes(await session.next(), "0 passed | 1 failed");
});

projectTest("PATH:LINE and --shard choose the same tests in a later run", async (p) => {
  const head = 'import "./lib.js";';
  p.link().write({
    "a_test.js": test("a", head) + test("other"),
    "b_test.js": test("b", head),
    "c_test.js": test("c"),
    "d_test.js": test("d", head),
    "lib.js": "",
  });
  for (const [flags, names] of [[["a_test.js:2", "c_test.js"], "a"], [["--shard=2/2"], "d"]]) {
    await using session = watch(p, flags);
    await session.next();
    p.write({ "lib.js": `// ${names}` });
    assert.equal(ran(await session.next()), names);
  }
});

projectTest("SIGINT, SIGTERM and SIGHUP end the session", async (p) => {
  p.write({ "a_test.js": test("a") });
  for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]]) {
    await using session = watch(p);
    await session.next();
    session.child.kill(signal);
    assert.equal((await session.child.status).code, code);
  }
}, { ignoreOnWindows: "it sends Unix signals" });

projectTest("--last-failed chooses the first run, and no later one", async (p) => {
  p.write({ "a_test.js": test("a", "", "throw 1") + test("b"), "c_test.js": test("c") });
  await p.rhum([]);
  await using session = watch(p, ["--last-failed"]);
  assert.equal(ran(await session.next()), "a");
  p.write({ "a_test.js": test("a") + test("b") });
  assert.equal(ran(await session.next()), "a,b");
});

projectTest("importing a package does not make a file run for every change", async (p) => {
  p.write({
    "package.json": '{ "type": "module", "dependencies": { "lib": "1" } }',
    "node_modules/lib/package.json": '{ "name": "lib", "version": "1.0.0", "type": "module" }',
    "node_modules/lib/index.js": "",
    "a_test.js": test("a", 'import "lib";'),
    "b_test.js": test("b"),
    "mapped/a_test.js": test("a", 'import "@std/assert";'),
    "mapped/b_test.js": test("b"),
  });
  const mapped = new p.constructor(join(p.dir, "mapped")).link({ nodeModulesDir: "none" });
  for (const project of [p, mapped]) {
    await using session = watch(project, ["--no-check", "a_test.js", "b_test.js"]);
    assert.equal(ran(await session.next()), "a,b");
    project.write({ "b_test.js": test("c") });
    assert.equal(ran(await session.next()), "c");
  }
});

projectTest("under compat, only the affected files run", async (p) => {
  const spec = (name, head = "") => `import { it } from "vitest"; ${head} it("${name}", () => {});`;
  p.link({ rhum: { compat: "vitest" } })
    .write({ "a.spec.ts": spec("a", 'import "./lib.ts";'), "b.spec.ts": spec("b"), "lib.ts": "" });
  await using session = watch(p, ["-A", "--no-check"]);
  assert.equal(ran(await session.next()), "a,b");
  p.write({ "lib.ts": "//" });
  assert.equal(ran(await session.next()), "a");
  p.write({ "c.spec.ts": spec("c") });
  assert.equal(ran(await session.next()), "c");
});

projectTest("a flaky case fails its run under --fail-on-flaky, until it is mended", async (p) => {
  const spec = (body) => `let n = 0; it("a", { retry: 1 }, () => { ${body} });`;
  p.specs({ "a_test.ts": spec('if (n++ === 0) throw new Error("once");') });
  await using session = watch(p, ["--no-check", "--fail-on-flaky"]);
  includes(await session.next(), "--fail-on-flaky does not allow", "Watcher Test failed");
  p.specs({ "a_test.ts": spec("") });
  includes(await session.next(), "Watcher Test finished");
});

projectTest("a report that cannot be written after the tests fails their run", async (p) => {
  p.write({ "a_test.js": test("a", "", 'Deno.removeSync("r.json"); Deno.mkdirSync("r.json");') });
  await using session = watch(p, ["-A", "--json-path=r.json"]);
  includes(await session.next(), "1 passed", "Cannot write the JSON report", "Watcher Test failed");
  // The next run cannot even start, and is not tried again and again.
  p.write({ "a_test.js": test("b") });
  assert.equal(await session.exitCode(), 1);
});

projectTest("a report's path that cannot be used is refused before the first run", async (p) => {
  p.write({ "a_test.js": test("a") });
  await using session = watch(p, ["--json-path=a_test.js/r.json"]);
  await session.until("Cannot write the JSON report");
  assert.equal(await session.exitCode(), 1);
});
