// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { anyBrowserTest, bothBrowsersTest, browserTest, partOf } from "../support/browsers.ts";
import { green, includes, lacks, red } from "../support/checks.ts";

const PASSES = 'it("passes", () => void document.title);';
const FAST = ["--browser", "--no-check", "--flat"];

/** Starts a run whose temporary files all go into one folder, by which its processes are known. */
function start(project, args, script) {
  const TMPDIR = Deno.makeTempDirSync({ prefix: "t" });
  const run = project.start(args, { TMPDIR }, script);
  // A browser's helpers may overwrite their environment, but they stay in its process group.
  const groups = new Set();
  const processes = (pattern = /^/) =>
    readdirSync("/proc").filter((pid) => /^\d+$/.test(pid)).filter((pid) => {
      try {
        const read = (name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
        const [state, , group] = read("stat").split(") ").at(-1).split(" ");
        const line = read("cmdline") + read("comm");
        const isMarked = (line + read("environ")).includes(`${TMPDIR}/rhum-`);
        if (isMarked && group === pid) groups.add(group);
        return state !== "Z" && (isMarked || groups.has(group)) && pattern.test(line);
      } catch {
        return false;
      }
    }).map(Number);
  const leavesNothing = async () => {
    const { code } = await run.child.status;
    for (let i = 0; i < 500 && processes().length + readdirSync(TMPDIR).length > 0; i++) {
      await new Promise((r) => setTimeout(r, 20));
    }
    assert.deepEqual([processes(), readdirSync(TMPDIR)], [[], []]);
    Deno.removeSync(TMPDIR);
    return code;
  };
  return { ...run, processes, leavesNothing };
}

// These find the browser's processes through /proc.
if (Deno.build.os === "linux") {
  browserTest("a crashed page and a killed browser fail their cases", async (project, _, kind) => {
    project.specs({
      "a_test.browser.ts":
        `for (const name of ["one", "two"]) it(name, () => (log(name), sleep(60_000)));
        ${PASSES}`,
    });
    const { until, processes, leavesNothing } = start(project, [...FAST, `--browser=${kind}`]);
    await until(/@one/);
    assert.ok(processes().length > 0);
    const kill = (pattern) => processes(pattern).forEach((pid) => Deno.kill(pid, "SIGKILL"));
    kill(/--type=renderer|Web Content|Isolated Web/);
    await until(/@two/);
    kill(/--remote-debugging-/);
    const [report] = await until(/ERRORS[^]*1 passed \| 2 failed/);
    assert.match(report, /one => .*\n.*crashed[^]*two => .*\n.*(killed|crashed)/);
    assert.equal(await leavesNothing(), 1);
  });

  browserTest("Ctrl-C leaves no process and no file", async (project, _, kind) => {
    project.specs({ "a_test.browser.ts": 'it("spins", () => { log("spin"); for (;;); });' });
    const { child, until, processes, leavesNothing } = start(project, [
      ...FAST,
      `--browser=${kind}`,
    ]);
    await until(/@spin/);
    assert.ok(processes().length > 0);
    child.kill("SIGINT");
    assert.notEqual(await leavesNothing(), 0);
  });

  anyBrowserTest("a launcher that is killed leaves no process and no file", async (project) => {
    const own = (name) => JSON.stringify(new URL(`../../src/cli/${name}.ts`, import.meta.url));
    project.specs({ "a_test.browser.ts": 'it("waits", () => (log("wait"), sleep(60_000)));' });
    project.write({
      "launcher.js": `import { handOverToDeno } from ${own("system/deno_process")};
        await handOverToDeno(["run", "-A", ${own("main")}, ...Deno.args]);`,
    });
    const { child, until, processes, leavesNothing } = start(project, FAST, "launcher.js");
    await until(/@wait/);
    assert.ok(processes().length > 0);
    child.kill("SIGKILL");
    await leavesNothing();
  });

  anyBrowserTest("a screenshot does not restart --watch", async (project) => {
    project.specs({
      "a_test.browser.ts":
        'it("a", fail("a")); it("b", async () => (await sleep(1000), fail("b")()));',
      "in/b_test.browser.ts": 'it("c", fail("c")); it("d", () => sleep(1000));',
    });
    const { child, until, leavesNothing } = start(project, [...FAST, "--watch"]);
    const [summary] = await until(/\d+ passed \| \d+ failed/);
    child.kill("SIGTERM");
    await leavesNothing();
    assert.equal(summary, "1 passed | 3 failed");
  });

  let warmUp;
  browserTest("the browser calls no one", async (project, _, kind) => {
    const calls = [];
    const proxy = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
      calls.push(url);
      return new Response(null, { status: 502 });
    });
    const address = `http://127.0.0.1:${proxy.addr.port}`;
    project.specs({ "a_test.browser.ts": PASSES });
    // Deno must have nothing left to download.
    green(await (warmUp ??= project.rhum(FAST)));
    // The test's own request shows that the proxy is obeyed.
    project.specs({
      "a_test.browser.ts":
        'it("a", async () => { await fetch("http://a.invalid/", { mode: "no-cors" }); await sleep(3000); });',
    });
    const env = { http_proxy: address, https_proxy: address, no_proxy: "127.0.0.1,localhost" };
    const run = await project.rhum([...FAST, `--browser=${kind}`], env);
    await proxy.shutdown();
    green(run);
    assert.deepEqual(calls, ["http://a.invalid/"]);
  });

  anyBrowserTest("--watch runs a changed import or set-up module again", async (project) => {
    project.write({ "lib.ts": "export const n = 1;", "setup.ts": "" })
      .specs({ "a_test.browser.ts": 'import { n } from "./lib.ts"; it("a", () => log(n));' })
      .link({ rhum: { setup: "./setup.ts" } });
    const { child, until, leavesNothing } = start(project, [...FAST, "--watch"]);
    await until(/@1\n[^]*1 passed/);
    const edit = (files, pattern) => {
      const edits = setInterval(() => project.write(files), 4000);
      return until(pattern).finally(() => clearInterval(edits));
    };
    await edit({ "lib.ts": "export const n = 2;" }, /@2\n[^]*1 passed/);
    await edit({ "setup.ts": 'console.log("@set up");' }, /@set up\n[^]*1 passed/);
    child.kill("SIGTERM");
    await leavesNothing();
  });
}

anyBrowserTest("an endless loop is ended without a timeout being set", async (project) => {
  // It sleeps through most of the timeout, to leave the processor to other tests.
  const spins = 'it("spins", async () => { await sleep(13_000); while (true); });';
  project.specs({ "a_test.browser.ts": spins + PASSES });
  red(await project.rhum(FAST), "timed out after 15000ms", "endless loop", "1 passed | 1 failed");
});

anyBrowserTest(
  "a retry cannot excuse a lost page, nor can a late navigation pass",
  async (project) => {
    project.specs({
      "a_test.browser.ts": `it("leaves once", async () => {
      if (location.host.startsWith("page1.")) { location.reload(); await sleep(5000); } });`,
    });
    project.write({
      "b_test.browser.ts": 'Deno.test("a", () => {}); Deno.test.afterAll(() => location.reload());',
    });
    const run = await project.rhum([...FAST, "--retry=1"]);
    red(partOf(run, "a_test.browser.ts"), "once ... ok", 'excuse that "leaves once" lost its page');
    red(partOf(run, "b_test.browser.ts"), "navigated away");
  },
);

anyBrowserTest("files are chosen, sharded and reported as Deno's own", async (project) => {
  const names = [
    "a_test.browser.ts",
    "my dir/b.test.browser.jsx",
    "out/c_test.browser.ts",
    "d.ts",
    "e_test.ts",
  ];
  project.specs(Object.fromEntries(names.map((name) => [name, PASSES]))).link({ exclude: ["out"] });
  const filesOf = async (...args) => {
    const run = await project.rhum([...FAST, ...args]);
    green(run);
    return run.stdout.match(/(?<=from \.\/).*/g).sort();
  };
  assert.deepEqual(await filesOf("-A"), names.slice(0, 2));
  assert.deepEqual(await filesOf("my dir/", "d.ts", "--junit-path=r.xml"), [names[3], names[1]]);
  includes(readFileSync(`${project.dir}/r.xml`, "utf8"), '<testsuite name="./d.ts" tests="1"');
  assert.deepEqual(await filesOf("--shard=2/2", "--filter-test-case=passes"), [names[1]]);
  assert.ok(!existsSync(`${project.dir}/__screenshots__`));
});

bothBrowsersTest("two browsers both run, and share snapshots and a report", async (project) => {
  project.specs({
    "a_test.browser.ts":
      `import { expect } from "rhum"; const isFirefox = navigator.userAgent.includes("Firefox");
      it("only in Firefox", () => expect(isFirefox).toBe(true));
      it("differs", async () => await expect(isFirefox).toMatchSnapshot());
      it("never", fail("no"));`,
  });
  const both = ["--browser=chromium", "--browser=firefox", "--no-check", "--flat"];
  const run = await project.rhum([...both, "-u", "--junit-path=r.xml"]);
  red(run, "In chromium:", "In firefox:", "chromium: FAILED | firefox: FAILED");
  assert.deepEqual(run.results, [
    ...["only in Firefox: FAILED", "differs: ok", "never: FAILED"],
    ...["only in Firefox: ok", "differs: FAILED", "never: FAILED"],
  ]);
  const xml = readFileSync(`${project.dir}/r.xml`, "utf8");
  includes(
    xml,
    'tests="6" failures="4"',
    'testsuite name="chromium: ./a',
    'classname="firefox: ./a',
  );
  const pictures = readdirSync(`${project.dir}/__screenshots__/a_test.browser.ts`);
  includes(pictures.join(), "never-chromium.png", "never-firefox.png");
  red(
    await project.rhum([...both, "--fail-fast"]),
    "chromium: FAILED | firefox: not run",
  );
  for (const flag of ["--reporter=tap", "--junit-path=-"]) {
    red(await project.rhum([...both.slice(0, 2), flag]), `Cannot use ${flag} with two browsers`);
  }
});

anyBrowserTest("any path is text in a bundle and in its map", async (project) => {
  const names = [
    "é #1%20/a b_test.browser.ts",
    "é #1%20/a b_test.browser.js",
    "[x]/c_test.browser.ts",
  ];
  project.specs(
    Object.fromEntries(names.map((name, i) => [name, `\nit("c${i}", fail("f${i}"));`])),
  );
  const run = await project.rhum(FAST);
  red(run, "0 passed | 3 failed");
  names.forEach((name, i) => includes(run.stdout, `from ./${name}\nc${i} ...`, `at ./${name}:1:`));
});

anyBrowserTest("types are checked, with the DOM's", async (project) => {
  project.link().write({
    "a_test.browser.ts": 'Deno.test("a", () => { const _: number = document.title; });',
  });
  const run = await project.rhum(["--browser"]);
  red(run, "TS2322");
  lacks(run.all, "Cannot find name");
});

anyBrowserTest("what is missing or cannot work is said, with the mend", async (project) => {
  mkdirSync(`${project.dir}/empty`);
  project.specs({ "a_test.browser.ts": PASSES });
  const rows = [
    [["--browser", "empty"], "Name a file *_test.browser.*"],
    [["--browser", "absent"], "Cannot find absent"],
    [["--browser=safari"], "Choose chromium or firefox"],
    [["--browser", "--coverage"], "Cannot use --coverage with --browser"],
    [["--browser", "--shard=3/2"], "INDEX/COUNT"],
    [["--headed"], "Add --browser"],
    [["--no-check", "a_test.browser.ts"], "is named as a browser test. Add --browser"],
    [["--browser", "firefox"], "install firefox", { PATH: "" }],
    [["--browser"], "which RHUM_BROWSER names", { RHUM_BROWSER: "/absent" }],
    [FAST, "Cannot start /bin/false", { RHUM_BROWSER: "/bin/false" }],
  ];
  for (const [args, message, env] of rows) red(await project.rhum(args, env), message);
});
