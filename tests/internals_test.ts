// @ts-nocheck: these tests are untyped.
// One probe for each internal or undocumented behaviour of Deno's that Rhum leans on. RHUM_DENO names
// the binary to ask. Each probe has a Deno and a folder of its own, in which none of Rhum can be found.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { green, includes, lacks, logged, red } from "./support/checks.ts";
import { mayRun, Project, projectTest, ROOT, withoutTimes } from "./support/project.ts";

const SNAPSHOTS = "__snapshots__/a_test.js.snap";
const titles = [];

/** `fn` gets the project, with the fixtures in it and these ways to start the Deno under test. */
function probe(title, fn, options) {
  titles.push(title);
  projectTest(title, (project) => {
    cpSync(join(ROOT, "tests/internals"), project.dir, { recursive: true });
    const binary = resolve(Deno.env.get("RHUM_DENO") || Deno.execPath());
    const deno = (words, env, cwd = project.dir) => new Project(cwd).exec(binary, words, env);
    const test = (...words) => deno(["test", "--no-check", "--no-config", ...words]);
    const read = (path) => readFileSync(join(project.dir, path), "utf8");
    return fn({
      dir: project.dir,
      write: (files) => project.write(files),
      urlOf: (path) => pathToFileURL(join(project.dir, path)).href,
      read,
      deno,
      test,
      /** Runs this text as `a_test.js`. */
      run: (text, ...flags) => (project.write({ "a_test.js": text }), test("a_test.js", ...flags)),
      addSnapshots: () => project.write({ [SNAPSHOTS]: read("entries.snap") }),
    });
  }, options);
}

/** Runs a fixture's export, named as `file.js#name`, as a test. */
function call({ run }, fixture, ...flags) {
  const [file, name] = fixture.split("#");
  const text = `import { ${name} as body } from "./${file}";
    Deno.test("probe", { sanitizeOps: false, sanitizeResources: false }, async (t) => {
      await body(t);
      console.log("@held");
    });`;
  return run(text, ...flags);
}

/** Fails unless that test ran to its end, and passed. */
async function holds(project, fixture, ...flags) {
  const run = await call(project, fixture, ...flags);
  green(run);
  logged(run, "held");
}

const inTest = (fixture) => (project) => holds(project, fixture, "-A");

/** The `name line` of each test and step of a JUnit report. */
const linesIn = ({ stdout }) =>
  [...stdout.matchAll(/<testcase name="([^"]*)".* line="(\d+)"/g)]
    .map(([, name, line]) => `${name.replace("&gt;", ">")} ${line}`);

Deno.test("docs/architecture.md lists just what is probed", { ignore: !mayRun }, () => {
  const page = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
  const section = page.split(/^## /m).find((text) => text.startsWith("What leans on Deno's"));
  const listed = [...section.matchAll(/^- \*\*(.*?)\.\*\*/gm)].map(([, title]) => title);
  assert.deepEqual(listed.map((title) => title.replaceAll("`", "")).sort(), titles.toSorted());
});

// Deno[Deno.internal]

probe("core.evalContext", inTest("core.js#evalContext"));
probe("core.currentUserCallSite", inTest("core.js#callSite"));
probe("core.getPromiseDetails", inTest("core.js#promiseDetails"));
probe("core.isProxy", inTest("core.js#isProxy"));
probe("core.resources", inTest("core.js#resources"));
probe("core.eventLoopHasMoreWork", inTest("core.js#hasMoreWork"));
probe("closeIdleConnections", inTest("core.js#closeIdleConnections"));

probe("testSanitizeOps and testSanitizeResources", async (project) => {
  for (const name of ["ops", "resources"]) {
    await holds(project, "core.js#sanitizerFlags", `--sanitize-${name}`, "--", name);
  }
});

const drains = (kind) => async ({ run }) =>
  logged(await run("", "-A", "--preload=./drain.js", "--", kind), "busy");

probe("core.createSystemTimer and core.unrefTimer", drains("timer"));
probe("core.unrefOpPromise by a promise's id", drains("operation"));
probe("process._getActiveHandles", drains("handle"));

// Deno.test

probe("The key Deno.test.location", async ({ test }) => {
  const run = await test("places.js", "--reporter=junit", "--", "key");
  assert.deepEqual(linesIn(run), ["own 101", "inherited 102"], run.all);
});

probe("A test's line passes over ext: scripts", async ({ test }) => {
  const run = await test("places.js", "--reporter=junit", "--", "relay");
  assert.deepEqual(linesIn(run), ["test 103", "test > step 104"], run.all);
});

probe("A percent-encoded script gets no source map", async ({ test }) => {
  const run = await test("places.js", "--reporter=junit", "--", "encoded");
  assert.equal(linesIn(run)[1], "test > step 105", run.all);
  includes(run.stdout, 'classname="./typed.ts"');
});

probe("The names of Deno.test.each", async ({ run }) => {
  const { results, all } = await run(`
    Deno.test.each([["a", 1.5, 2.5, 3.5, { b: 1 }, "c", [1]]])("%s %d %i %f %j %o %O %# %%", () => {});
    Deno.test.each([{ a: { b: "c" }, d: [1] }])("$a.b $d $e.f", () => {});`);
  assert.deepEqual(results, ['a 1 2 3.5 {"b":1} c [1] 0 %: ok', "c [1] undefined: ok"], all);
});

probe("Control characters in names", async ({ run }) => {
  const name = String.raw`a\b\t\n\v\f\r\x01\x7f`;
  const { results, all } = await run(`Deno.test("${name}", () => {});`, "--filter", name);
  assert.deepEqual(results, [`${name}: ok`], all);
});

probe('Deno.test("") throws only in a test run', async ({ run, deno }) => {
  const text = `try { Deno.test(""); console.log("@quiet"); } catch { console.log("@threw"); }`;
  logged(await run(text), "threw");
  logged(await deno(["run", "--no-config", "a_test.js"]), "quiet");
});

probe("load fires before tests are chosen", async ({ run }) => {
  const text = `addEventListener("load", () => Deno.test("late", () => console.log("@ran")));`;
  logged(await run(text, "--filter=late"), "ran");
});

probe("afterEach runs after a timeout", async ({ run }) => {
  const text = `Deno.test.afterEach(() => console.log("@after"));
    Deno.test("waits", { timeout: 50 }, () => new Promise((done) => setTimeout(done, 5000)));
    Deno.test("loops", { timeout: 50 }, () => { for (const end = Date.now() + 5000; Date.now() < end;); });`;
  const ended = await run(text);
  assert.deepEqual(
    ended.results.map((each) => each.split(": ")[1]),
    ["FAILED", "FAILED"],
    ended.all,
  );
  logged(ended, "after after");
});

probe("An exit code fails the test", async ({ run }) => {
  red(await run(`Deno.test("a", () => void (Deno.exitCode = 3));`), "exit code set to 3");
});

probe("A preload can load the test file", async ({ run, write }) => {
  write({
    "preload.js": `const file = await import(Deno.mainModule, { with: { type: "text" } });
      console.log("@" + file.default.slice(0, 7));
      await import(new URL("beneath.js", Deno.mainModule), { with: { type: "text" } });
      await import(Deno.mainModule).catch(() => console.log("@caught"));`,
    "beneath.js": "",
  });
  const failed = await run(
    `console.log("@file"); import "./beneath.js"; throw new Error("It broke.");`,
    "--preload=./preload.js",
  );
  logged(failed, "console file caught");
  red(failed, "It broke.");
});

// Uncaught errors

probe("The frames that raise error events", inTest("errors.js#raisingFrames"));
probe("defaultPrevented is read last", inTest("errors.js#lastRead"));
probe("executionAsyncId() in an error listener", inTest("errors.js#asyncId"));

// Snapshots

const withSnapshots = (name) => (project) => {
  project.addSnapshots();
  return holds(project, `snapshots.js#${name}`);
};

probe("op_test_snapshot_read", withSnapshots("read"));
probe("The diff of assertSnapshot", withSnapshots("diff"));
probe("t.name is the key of a snapshot", withSnapshots("renamed"));

probe("op_test_snapshot_in_update_mode", async (project) => {
  await holds(project, "snapshots.js#updateMode");
  await holds(project, "snapshots.js#updateMode", "-u", "--", "updating");
});

probe("assertSnapshot counts names by identity", withSnapshots("counting"));

probe("The format of a .snap file", async (project) => {
  await holds(project, "snapshots.js#write", "-u");
  const entry = '{\n  a: "x\ny",\n  b: [\n    "\\`\\${\\\\\\\\",\n  ],\n}';
  const entries = ["probe", "inspected"].map((key) =>
    `\nsnapshot[\`${key} 1\`] = \`\n${entry}\n\`;\n`
  );
  assert.equal(project.read(SNAPSHOTS), `export const snapshot = {};\n${entries.join("")}`);
});

probe("A filter keeps unused snapshots", async (project) => {
  project.addSnapshots();
  await holds(project, "snapshots.js#write", "-u", "--filter=/^/");
  includes(project.read(SNAPSHOTS), "probe 1", "lines 1");
});

probe('The words "Failed to write snapshot"', async (project) => {
  const path = join(project.dir, SNAPSHOTS);
  mkdirSync(join(path, ".."));
  symlinkSync("no_such_folder/a", path);
  const run = await call(project, "snapshots.js#write", "-u");
  includes(/.*Failed to write snapshot.*/.exec(run.all)?.[0] ?? run.all, `"${path}"`);
  red(run, "Failed to write snapshot");
}, { ignoreOnWindows: "it needs a symbolic link" });

// What the command reads

probe("The pretty reporter's lines", async ({ test, write }) => {
  write({ "throws.js": `throw new Error("at load");` });
  const { stdout } = await test("outcomes.js", "throws.js");
  includes(
    withoutTimes(stdout),
    "running 5 tests from ./outcomes.js\npasses ...\n",
    "------- output -------\non stderr\n----- output end -----\npasses ... ok\n",
    "\nfails ... FAILED\nis ignored ... ignored\nhas steps ...\n  inner ... FAILED\n",
    "\nis flaky ... retrying (attempt 1 failed) ",
    "\nUncaught error from ./throws.js FAILED\n",
    "\n ERRORS \n\nfails => ./outcomes.js:4:6\nerror: Error: <broke>\n",
    "\n FAILURES \n\nfails => ./outcomes.js:4:6\n",
    "\n./throws.js (uncaught error)\n",
  );
  assert.match(stdout, /^FAILED \| 2 passed.* \| 3 failed.* \| 1 ignored/m);
});

probe("The layout of the JUnit report", async ({ test, read }) => {
  await test("outcomes.js", "--junit-path=junit.xml");
  const xml = read("junit.xml");
  const entry = (name, line, inside) =>
    new RegExp(
      `<testcase name="${name}" classname="./outcomes.js" time="[\\d.]+" line="${line}" col="\\d+">\\s*${inside}`,
    );
  assert.match(xml, entry("passes", 3, "</testcase>"));
  assert.match(xml, entry("fails", 4, "<failure[^>]*>Error: &lt;broke&gt;"));
  assert.match(xml, entry("is ignored", 7, "<skipped"));
  assert.match(xml, entry("has steps", 8, "<failure[^>]*>1 test step failed"));
  assert.match(xml, entry("has steps &gt; inner", 9, "<failure[^>]*>Error: inside"));
  assert.ok(xml.endsWith("</testsuites>\n"));
});

probe("Output is read in pieces of 4,096 bytes", async ({ deno, write }) => {
  const printer = (letter) =>
    `const line = new TextEncoder().encode("${letter}".repeat(4095) + "\\n");
    Deno.test("prints", () => { for (let i = 0; i < 500; i++) Deno.stderr.writeSync(line); });`;
  write({ "x.js": printer("X"), "y.js": printer("Y") });
  const words = ["test", "--no-check", "--no-config", "--parallel", "x.js", "y.js"];
  const { stdout } = await deno(words, { DENO_JOBS: "2" });
  const lengths = stdout.match(/X+\n?|Y+\n?/g).map(({ length }) => length);
  assert.deepEqual([lengths.length, ...new Set(lengths)], [1000, 4096]);
});

probe("The debug log names each test file", async ({ deno, write, urlOf, dir }) => {
  write({ "deno.json": "{}", "a_test.js": 'console.log("@ran");', "b.js": "" });
  const words = ["test", "--import-map=data:,", "--no-run", "--no-check", "--log-level=debug"];
  const { stderr } = await deno(words, { DENO_LOG: "debug" });
  includes(
    stderr,
    "Unable to load 'data:,' import map",
    `file found at '${join(dir, "deno.json")}'`,
  );
  const named = [...stderr.matchAll(/FileFetcher::.* specifier: (file:\S+)$/gm)];
  assert.deepEqual(named.map(([, url]) => url), [urlOf("a_test.js")]);
});

probe("--shard takes a slice of the sorted files", async ({ test, write }) => {
  for (const name of "edcba") write({ [`${name}_test.js`]: `console.log("@${name}");` });
  logged(await test("--shard=2/3"), "b c");
});

probe("The words that reject an import", async ({ run, write }) => {
  write({ "sheet.css": "", "data.json": "{}" });
  const rejections = {
    "./missing.js": /^error: .*Module not found/m,
    "./sheet.css": /^error: .*Expected a Java/m,
    "./data.json": /^error: .*(Expected a Java|JSON module)/m,
    "bare": /^error: .*(not a dependency|not prefixed with)/m,
  };
  for (const [specifier, words] of Object.entries(rejections)) {
    const { stdout, stderr } = await run(`import "${specifier}";`);
    assert.match(stderr, words);
    assert.equal(stdout, "");
  }
});

probe("The words that refuse a permission", async ({ run }) => {
  red(await run(`Deno.env.get("A");`), "NotCapable: Requires env access");
});

probe("The output of deno info --json", async ({ deno, write, urlOf }) => {
  write({ "a.js": `import "./typed.ts"; import "./missing.js"; import "bare";` });
  const { stdout } = await deno(["info", "--json", "--no-config", "a.js"]);
  const { modules, redirects } = JSON.parse(stdout);
  const moduleAt = (path) => modules.find(({ specifier }) => specifier === urlOf(path));
  const targets = moduleAt("a.js").dependencies
    .map(({ specifier, code }) => [specifier, code.specifier ?? typeof code.error]);
  assert.deepEqual(targets, [
    ["./typed.ts", urlOf("typed.ts")],
    ["./missing.js", urlOf("missing.js")],
    ["bare", "string"],
  ]);
  assert.equal(moduleAt("typed.ts").mediaType, "TypeScript");
  assert.equal(typeof moduleAt("missing.js").error, "string");
  assert.deepEqual(redirects, {});
});

// Stacks

probe("The runtime's frames start with ext: or node:", inTest("core.js#runtimeFrames"));
probe("Bound functions and proxies have no frame", inTest("core.js#framelessCalls"));
probe("The frames of node:assert", inTest("core.js#assertFrames"));

probe(
  "The frames of the inspector's console",
  (project) => holds(project, "core.js#consoleFrames", "--coverage", "--coverage-raw-data-only"),
);

probe("Stacks decode a URL below the working directory", async ({ write, dir, deno }) => {
  write({ "a b/c d/é.js": `console.log("@" + new Error().stack.split("at ")[1]);` });
  write({ "a b/main.js": `import "./c d/é.js";` });
  const { log, all } = await deno(["run", "--no-config", "main.js"], {}, join(dir, "a b"));
  assert.match(log[0] ?? all, /\/a%20b\/c d\/é\.js:1:\d+$/);
});

probe("A module's frame ends the stack", async ({ test, write }) => {
  const text = "function declare() { logSites(); } declare();";
  write({ "imported.js": text, "required.cjs": text });
  logged(await test("-A", "call_sites.js"), "imported.js:null required.cjs:_compile");
});

// Modules

probe("Deno.lint.runPlugin", (project) => holds(project, "core.js#lintParser"));
probe("A hook's next works later", (project) => holds(project, "hooks.js#lateNext"));
probe("A load hook may give no source", inTest("hooks.js#noSource"));
probe("A module outlasts its load hook", inTest("hooks.js#keptAfterHook"));
probe("A hook of require() may give no answer", inTest("hooks.js#noAnswer"));

probe("A load hook can replace the test file", async ({ run, write }) => {
  write({ "package.json": '{ "type": "commonjs" }' });
  const text = 'console.log("@original"); export {};';
  logged(await run(text, "--preload=./blank_main.mjs", "--unstable-detect-cjs"), "replaced");
});

probe("Coverage skips a sourceURL that is no URL", async (project) => {
  const run = await call(project, "hooks.js#generatedModules", "-A", "--coverage");
  green(run, "shown.js");
  lacks(run.all, "hidden");
});

probe("Coverage goes by a sourceURL", async ({ run, write, urlOf }) => {
  const code = "export function named() {}\n";
  write({ "named.js": code });
  const source = encodeURIComponent(`${code}//# sourceURL=${urlOf("named.js")}`);
  const text = `import "data:text/javascript,${source}"; Deno.test("a", () => {});`;
  green(await run(text, "--coverage"), "named.js");
});

probe("The layout of the npm cache", async ({ run }) => {
  const name = "npm:@sinonjs/fake-timers@15.5.0";
  const { log } = await run(
    `import "${name}"; console.log("@" + import.meta.resolve("${name}"));`,
    "-A",
  );
  assert.match(log[0], /^file:.*\/npm\/[^/]+\/(.+\/)?@sinonjs\/fake-timers\/15\.5\.0\//);
});

probe("Module._load, _resolveFilename and _cache", inTest("node_layer.js#requireSteps"));
probe("require() of a package needs no permission", async ({ run, write }) => {
  write({ "package.json": "{}", "node_modules/a/index.js": 'console.log("@loaded");' });
  const text = `import { createRequire } from "node:module";
    createRequire(import.meta.url)(import.meta.dirname + "/node_modules/a/index.js");`;
  logged(await run(text, "--node-modules-dir=manual"), "loaded");
});

probe("Module._extensions", inTest("node_layer.js#extensions"));
probe("Module._nodeModulePaths", inTest("node_layer.js#modulePaths"));
probe("A package's require() calls Module._load", inTest("node_layer.js#loadInPackage"));
probe("import() follows a failed require()", inTest("node_layer.js#requireOfAsyncModule"));
probe("linkRequests and instantiate", inTest("node_layer.js#linkModules"));
probe("importModuleDynamically needs no flag", inTest("node_layer.js#scriptImports"));
probe("require() calls _compile", inTest("node_layer.js#compileScript"));
probe("_compile evaluates an ES module", inTest("node_layer.js#compileModule"));
probe("_compile registers a source map", inTest("node_layer.js#compileSourceMap"));
probe("A worker answers a blocked isolate", inTest("core.js#blockingWait"));

probe("The inspector answers during unload", async ({ test, read }) => {
  const run = await test("-A", "late_coverage.js");
  red(run, "It broke.");
  includes(read("counted.txt"), "file:///script.js");
});

// Fakes and values

probe("Agent.prototype.addRequest", inTest("node_layer.js#agentRequests"));
probe("ChildProcess.prototype.spawn", inTest("node_layer.js#spawn"));
probe("internal/child_process", inTest("node_layer.js#spawnSync"));
probe("The mockTimers hook", inTest("node_layer.js#mockTimers"));
probe("process.env calls Deno.env", inTest("node_layer.js#processEnv"));
probe("process.exit calls Deno.exit", inTest("node_layer.js#processExit"));
probe("TLSSocket.prototype._init", inTest("node_layer.js#tlsHandle"));
probe("A Request's inner body", inTest("core.js#requestBody"));
probe("Deno.privateCustomInspect", inTest("core.js#privateInspect"));
