// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { anyBrowserTest, bothBrowsersTest } from "../../support/browsers.ts";
import { green, includes, lacks, logged, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const ALL = ["-A", "--no-check"];
const UNIX = { ignoreOnWindows: "it has no signals or process groups" };

const SERVER = `export default ({ provide }) => {
  const headers = { "access-control-allow-origin": "*" };
  let hits = 0;
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response("hit " + ++hits, { headers }));
  provide("url", "http://127.0.0.1:" + server.addr.port);
  console.log("@up");
  console.log("pid " + Deno.pid);
  return async () => { await server.shutdown(); console.log("@down:" + hits); };
};`;
const CLIENT = `import { expect, inject } from "rhum"; import { it } from "rhum/bdd";
  const url = inject("url");
  it("calls", async () => expect(await (await fetch(url)).text()).toMatch(/^hit/));`;
const PLAIN = `Deno.test("a", () => console.log("@test"));`;
const step = (name) =>
  `export default () => { console.log("@${name}"); return () => console.log("@un${name}"); };`;

/** Writes the modules, in the order in which they run, and the other files. */
function setUp(project, modules, files = { "a_test.js": PLAIN }, settings = {}) {
  const globalSetup = modules.map((_, i) => `./setup${i}.js`);
  return project.link({ rhum: { globalSetup, ...settings } })
    .write({ ...Object.fromEntries(globalSetup.map((path, i) => [path, modules[i]])), ...files });
}

async function eventually(isTrue, what) {
  for (let tries = 0; !isTrue(); tries++) {
    assert.ok(tries < 400, what);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

function hasEnded(pid) {
  try {
    process.kill(Number(pid), 0);
    // In a container, nothing may reap an orphan.
    return Deno.build.os === "linux" && /\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return true;
  }
}

for (const [flag, hits] of [["--parallel", 4], ["--no-isolate", 4], ["--shard=2/2", 2]]) {
  projectTest(`files share one server under ${flag}, and it ends with the run`, async (project) => {
    const files = Object.fromEntries([..."abcd"].map((name) => [`${name}_test.js`, CLIENT]));
    const run = await setUp(project, [SERVER], files).rhum(["--allow-net=127.0.0.1", flag]);
    green(run, `${hits} passed`);
    logged(run, `up down:${hits}`);
    assert.ok(hasEnded(/pid (\d+)/.exec(run.stdout)[1]));
  });
}

anyBrowserTest("a page gets the values", async (project) => {
  setUp(project, [SERVER], { "a_test.browser.js": CLIENT, "b_test.browser.js": CLIENT });
  const run = await project.rhum(["--browser", ...ALL]);
  green(run, "2 passed");
  logged(run, "up down:2");
});

bothBrowsersTest("two browsers share one set-up", async (project) => {
  setUp(project, [SERVER], { "a_test.browser.js": CLIENT });
  const run = await project.rhum(["--browser=chromium", "--browser=firefox", ...ALL]);
  green(run);
  logged(run, "up down:2");
});

projectTest("Vitest's inject gets the values and variables", async (project) => {
  const module = `export default ({ provide }) => {
    provide("mode", process.env.NODE_ENV); process.env.MADE = "yes"; };`;
  const file = `import { expect, inject, it } from "rhum/vitest";
    it("a", () => expect([inject("mode"), process.env.MADE]).toEqual(["test", "yes"]));`;
  setUp(project, [module], { "a.spec.js": file }, { compat: "vitest" });
  green(await project.rhum(ALL), "1 passed");
});

projectTest("the restart of --no-isolate does not set up again", async (project) => {
  const files = { "a_test.js": PLAIN, "b_test.js": "await new Promise(() => {});" };
  const run = await setUp(project, [step("one")], files).rhum(["--no-isolate", ...ALL]);
  red(run, "Running again");
  logged(run, "one test unone");
});

projectTest("--watch sets up once for the session", async (project) => {
  const { child, until } = setUp(project, [SERVER], { "a_test.js": CLIENT })
    .start(["--watch", ...ALL]);
  await until(/1 passed/);
  project.write({ "a_test.js": `${CLIENT} it("more", () => {});` });
  await until(/2 passed/);
  child.kill("SIGINT");
  assert.equal((await until(/@down:[2-9]/)).input.match(/@up/g).length, 1);
  await child.status;
}, UNIX);

projectTest("--no-run sets nothing up", async (project) => {
  const run = await setUp(project, [step("one")]).rhum(["--no-run"]);
  green(run);
  logged(run, "");
});

projectTest("teardowns run last first, after a failed test or teardown", async (project) => {
  const failing = `export default () => () => { throw new Error("stuck container"); };`;
  setUp(project, [step("one"), failing, step("two")]);
  const run = await project.rhum([...ALL, "--junit-path=report.xml"]);
  red(run, "1 passed", "The teardown of the global set-up ./setup1.js failed", "stuck container");
  logged(run, "one two test untwo unone");
  includes(readFileSync(join(project.dir, "report.xml"), "utf8"), 'errors="1"', 'name="a"');

  setUp(project, [step("one")], { "a_test.js": `Deno.test("a", () => { throw 1; });` });
  const failed = await project.rhum(ALL);
  red(failed, "1 failed");
  logged(failed, "one unone");
});

const BAD_SETUPS = {
  "throws": [`export default () => { throw new Error("no db"); };`, "Error: no db"],
  "throws undefined": [`export default () => Promise.reject();`, "undefined"],
  "exits": [`export default () => process.exit(0);`, "It called exit(0)"],
  "swallows its exit": [`export default () => { try { Deno.exit(); } catch {} };`, "exit(0)"],
  "never resolves": [`export default () => new Promise(() => {});`, "nothing is left to resolve"],
  "has a syntax error": [`export default (;`, "SyntaxError"],
  "imports a missing file": [`import "./gone.js"; export default () => {};`, "gone.js"],
  "has no default export": [`export function setup() {}`, "It has no default export"],
  "exports an object": [`export default {};`, "Its default export is no function"],
  "returns a value": [`export default () => 7;`, "It returned 7"],
  "exports its teardown": [`export default () => {}; export const teardown = () => {};`, "Return"],
  "leaves a rejection": [`export default () => { Promise.reject(new Error("lost")); };`, "lost"],
  "provides a date": [
    `export default ({ provide }) => provide("a", { b: [new Date()] });`,
    'Cannot provide "a": value.b[0] is an instance of Date',
  ],
};
for (const [name, [source, reason]] of Object.entries(BAD_SETUPS)) {
  projectTest(`no test starts, and earlier teardowns run, if a set-up ${name}`, async (project) => {
    setUp(project, [step("one"), source, step("two")]);
    const run = await project.rhum([...ALL, "--junit-path=report.xml"]);
    red(run, "The global set-up ./setup1.js failed, so no test was started", reason);
    logged(run, "one unone");
    includes(readFileSync(join(project.dir, "report.xml"), "utf8"), 'errors="1"');
  });
}

projectTest("no test starts if the first set-up never finishes loading", async (project) => {
  const run = await setUp(project, ["await new Promise(() => {});"]).rhum(ALL);
  red(run, "The global set-up ./setup0.js failed", "Top-level await promise never resolved");
  logged(run, "");
});

const LATE_FAULTS = {
  "an uncaught error": [`throw new Error("late")`, "Error: late", "@unone"],
  "an exit": [`Deno.exit(0)`, "It called exit(0)", "@unone"],
  "a late provide": [`provide("a", 1)`, "the set-up has ended", "@unone"],
  "a crash": [`Deno.kill(Deno.pid, "SIGKILL")`, "Its Deno ended early"],
};
for (const [name, [code, ...parts]] of Object.entries(LATE_FAULTS)) {
  projectTest(`${name} while the tests run fails the run`, async (project) => {
    const module = `export default ({ provide }) => {
      const { addr } = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () =>
        new Promise((resolve) => setTimeout(() => { resolve(new Response()); ${code}; })));
      provide("url", "http://127.0.0.1:" + addr.port); };`;
    const file = `import { inject } from "rhum";
      Deno.test("a", () => fetch(inject("url")).then((r) => r.text(), () => {}));`;
    red(await setUp(project, [step("one"), module], { "a_test.js": file }).rhum(ALL), ...parts);
  });
}

projectTest("a teardown fails the run by the exit code, or by never resolving", async (project) => {
  setUp(project, [`export default () => () => { process.exitCode = 3; };`]);
  red(await project.rhum(ALL), "It set the exit code to 3");
  setUp(project, [step("one"), `export default () => () => new Promise(() => {});`]);
  red(await project.rhum(ALL), "nothing is left to resolve", "@unone");
});

const SPAWNS = `const child = new Deno.Command(Deno.execPath(), {
  args: ["eval", "setInterval(() => {}, 1000)"] }).spawn();
  console.log("pids " + Deno.pid + " " + child.pid + ".");`;
const MARKS = `export default () => { ${SPAWNS}
  return () => { console.log("ending"); Deno.writeTextFileSync("ended", ""); }; };`;
const WAITS = `console.log("waiting"); return new Promise(() => setInterval(console.log, 100));`;

projectTest("a process that a set-up leaves running ends with the run", async (project) => {
  const run = await setUp(project, [MARKS]).rhum(ALL);
  green(run);
  for (const pid of /pids (\d+) (\d+)/.exec(run.stdout).slice(1)) {
    await eventually(() => hasEnded(pid), "it outlived the run");
  }
}, UNIX);

for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"]) {
  for (const during of ["a test", "a later set-up"]) {
    projectTest(`${signal} during ${during} tears down, and leaves nothing`, async (project) => {
      const modules = during === "a test" ? [] : [`export default () => { ${WAITS} };`];
      setUp(project, [MARKS, ...modules], { "a_test.js": `Deno.test("a", () => { ${WAITS} });` });
      const { child, until } = project.start(ALL, { TMPDIR: project.dir });
      const pids = (await until(/pids (\d+) (\d+)\./)).slice(1);
      await until(/waiting/);
      child.kill(signal);
      if (signal === "SIGINT") Deno.kill(Number(pids[0]), signal);
      assert.notEqual((await child.status).code, 0);
      for (const pid of pids) await eventually(() => hasEnded(pid), "it outlived the run");
      assert.ok(existsSync(join(project.dir, "ended")));
    }, UNIX);
  }
}

projectTest("a second Ctrl-C ends a teardown that hangs", async (project) => {
  const { child, until } = setUp(project, [`export default () => () => { ${WAITS} };`]).start(ALL);
  await until(/waiting/);
  child.kill("SIGINT");
  await new Promise((resolve) => setTimeout(resolve, 2000));
  const sent = Date.now();
  child.kill("SIGINT");
  assert.equal((await child.status).code, 130);
  assert.ok(Date.now() - sent < 7000, "it waited for the teardown's own limit");
}, UNIX);

projectTest("tests see the variables that were set or deleted", async (project) => {
  const module = `export default () => { Deno.env.set("ONE", "1"); process.env.TWO = "2";
    delete process.env.OUTER; Deno.env.delete("FILED"); };`;
  const file = `const names = ["ONE", "TWO", "OUTER", "FILED"];
    Deno.test("a", () => console.log("@" + names.map((name) => Deno.env.get(name))));`;
  setUp(project, [module], { "a_test.js": file, ".env": "FILED=1\nONE=0" });
  for (const flag of ["-A", "--allow-env=ONE,TWO,OUTER,FILED"]) {
    logged(await project.rhum([flag, "--env-file"], { OUTER: "1" }), "1,2,,");
  }
});

projectTest("a large value arrives whole, and each inject gives a copy", async (project) => {
  const value = `JSON.parse('{"__proto__":1}'), "secret é\\ud800😀\\n".repeat(300000)`;
  const module = `export default ({ provide }) => provide("__proto__", [${value}]);`;
  const file = `import { expect, inject } from "rhum"; Deno.test("a", () => {
    inject("__proto__").pop();
    expect(JSON.stringify(inject("__proto__")) === JSON.stringify([${value}])).toBe(true); });`;
  green(await setUp(project, [module], { "a_test.js": file }).rhum([]), "1 passed");
});

projectTest("what it prints shows, and stays out of a report on stdout", async (project) => {
  const module = `export default () => { console.log('{"kind":"done"}'); console.error("warned");
    process.stdout.write("no newline"); };`;
  green(await setUp(project, [module]).rhum([]), '{"kind":"done"}\nno newline', "warned");
  const run = await project.rhum(["--reporter=junit"]);
  assert.ok(run.stdout.startsWith("<?xml"), run.all);
  includes(run.stderr, "no newline");
});

projectTest("inject says why it has no value", async (project) => {
  const module = `export default ({ provide }) => { provide("a", 1); provide("b", null); };`;
  setUp(project, [module], { "a_test.js": `import { inject } from "rhum"; inject("toString");` });
  red(await project.rhum([]), 'Cannot inject "toString"', 'Use "a", "b", or provide it');
  red(await project.test(), "Run rhum in place of deno test");
  red(await project.link().rhum([]), 'no "globalSetup" module has run');
});

projectTest("inject takes any name until the names are declared", async (project) => {
  project.link().write({
    "a.ts": `import { inject } from "rhum";
      export const connect = (url: string) => url; connect(inject("databaseUrl"));`,
  });
  green(await project.deno(["check", "a.ts"]));
});

projectTest("a member's modules follow the root's, and serve its own files", async (project) => {
  const provides = (name, key) =>
    `export default ({ provide }) => { console.log("@${name}"); provide("${key}", "${name}"); };`;
  const file = `import { inject } from "rhum";
    Deno.test("a", () => console.log("@" + inject("shared") + inject("own")));`;
  project.link({ workspace: ["a", "b"], rhum: { globalSetup: "./root.js" } }).write({
    "root.js": provides("root", "shared"),
    "a/deno.json": JSON.stringify({ rhum: { globalSetup: ["../root.js", "./own.js"] } }),
    "b/deno.json": JSON.stringify({ rhum: { globalSetup: "./own.js" } }),
    "a/own.js": provides("A", "own"),
    "b/own.js": provides("B", "own"),
    "a/a_test.js": file,
    "b/b_test.js": file,
  });
  logged(await project.rhum([]), "root A B rootA rootB");
  logged(await project.rhum(["b"]), "root B rootB");
});

projectTest("a wrong setting is refused", async (project) => {
  red(await project.link({ rhum: { globalSetup: 1 } }).rhum([]), 'the setting "globalSetup"');
  const run = await project.link({ rhum: { globalSetup: "./gone.ts" } }).rhum([]);
  red(run, "./gone.ts", "there is no such script");
  lacks(run.all, "    at ");
});
