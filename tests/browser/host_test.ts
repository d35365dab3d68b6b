// @ts-nocheck: these tests are untyped.
// The host's own decisions, on a scripted page. The other files here run real browsers.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { FileRun } from "../../src/browser/host/file_run.ts";
import { Input } from "../../src/browser/host/input.ts";
import { saveScreenshot } from "../../src/browser/host/screenshots.ts";
import { TabPool } from "../../src/browser/host/tab_pool.ts";
import { isWindows, projectTest } from "../support/project.ts";

const never = () => new Promise(() => {});
const thrown = (message) => ({ name: "Error", message, frames: [] });
const messages = (errors) => errors.map(({ message }) => message);

/** Opens a file in pages that answer as `script` says. Each method also gets the page's number. */
async function open(script = {}) {
  const page = {
    load: () => ({ tests: [{ name: "a", place: "p", timeout: 20, note: {} }], errors: [] }),
    run: () => ({ errors: [] }),
    ping() {},
    abandon: () => [],
    end: () => [],
    ...script,
  };
  const [tabs, released] = [[], []];
  const take = () => {
    if (script.closesEarly) run.close();
    const tab = {
      attach(listener) {
        tab.listener = listener;
        return { call: (method) => Promise.try(page[method], tabs.indexOf(tab)) };
      },
      detach() {},
      endCase() {},
      screenshot: () => Promise.reject(new Error("no picture")),
    };
    return tabs.push(tab) && tab;
  };
  const run = new FileRun({
    server: { add: String, takeUnanswered() {}, mapPlaces: (place) => `mapped ${place}` },
    tabs: { take, release: (tab) => released.push(tab) },
    bundle: String,
    mapThrown: (error) => error,
  });
  return {
    ...run.methods,
    close: () => run.close(),
    opened: await run.methods.open("url", {}),
    tabs,
    released,
  };
}

Deno.test("a file's page is given back once, however the file ends", async () => {
  const ended = await open({ end: () => [thrown("afterAll")] });
  assert.deepEqual([ended.opened.tests[0].place, ended.released], ["mapped p", []]);
  assert.deepEqual(messages(await ended.end()), ["afterAll"]);
  ended.close();
  const closed = await open();
  closed.close();
  const broken = await open({ load: () => ({ tests: [{ name: "a" }], errors: [thrown("load")] }) });
  assert.deepEqual(broken.opened, { tests: [], errors: [thrown("load")] });
  // Its isolate ends while it waits for a tab.
  const early = await open({ closesEarly: true });
  for (const { tabs, released } of [ended, closed, broken, early]) assert.deepEqual(released, tabs);
});

Deno.test("a timeout keeps the errors of the cleanup, and the next try gets a new page", async () => {
  const { run, end, tabs } = await open({
    run: (page) => page === 0 ? never() : { errors: [] },
    abandon: () => [thrown("afterEach")],
    end: (page) => page === 0 ? [thrown("afterAll")] : [],
  });
  const { errors } = await run(0);
  assert.deepEqual(messages(errors), ["Test timed out after 20ms.", "afterEach"]);
  assert.deepEqual((await run(0)).errors, []);
  assert.deepEqual([messages(await end()), tabs.length, tabs[0].isBroken], [
    ["afterAll"],
    2,
    undefined,
  ]);
});

Deno.test("a page lost in a case, or in its cleanup, fails the file despite a retry", async () => {
  const crash = () => Promise.reject(new Error("crash"));
  for (
    const [first, expected] of [[crash, ["crash"]], [never, [
      "Test timed out after 20ms.",
      "crash",
    ]]]
  ) {
    const { run, end, tabs } = await open({
      run: (page) => page === 0 ? first() : { errors: [] },
      abandon: crash,
    });
    assert.deepEqual(messages((await run(0)).errors), expected);
    assert.equal(tabs[0].isBroken, true);
    await run(0);
    assert.deepEqual(messages(await end()), [
      'A retry cannot excuse that "a" lost its page: crash',
    ]);
  }
});

Deno.test("a page lost between cases fails the file, and a new one must declare the same", async () => {
  const { run, end, tabs } = await open({
    load: (page) => ({ tests: [{ name: `case ${page}`, timeout: 0, note: {} }], errors: [] }),
    run: () => new Promise((resolve) => setTimeout(resolve, 5, { errors: [], isFinal: true })),
  });
  assert.deepEqual(await run(0), { errors: [], isFinal: true, screenshot: undefined });
  tabs[0].listener.onLoss(new Error("crash"));
  assert.match((await run(0)).errors[0].message, /declared other cases/);
  assert.deepEqual(messages(await end()), ['After "case 0" had ended: crash']);
});

projectTest("a page that never connects is not waited for once the run ends", async ({ dir }) => {
  const done = () => Promise.resolve([]);
  const page = { on() {}, setViewport: done, goto: done, emulateFocusedPage: done, close: never };
  page.evaluateOnNewDocument = done;
  page.browserContext = () => ({ cookies: done });
  const ended = {
    get pid() {
      throw new Error("no process");
    },
  };
  const browser = { connected: true, once() {}, pages: () => [page], process: () => ended };
  const puppeteer = { launch: () => Promise.resolve({ ...browser, close: done }) };
  // The page is the tab's first, or the one that it loads for the next file.
  for (const sockets of [[], [{}]]) {
    const isReused = sockets.length > 0;
    const pool = new TabPool(
      { puppeteer, executable: { kind: "chromium" }, folder: dir },
      () => ({ url: "", socket: sockets.shift() ?? never() }),
    );
    if (isReused) pool.release(await pool.take());
    const taking = pool.take().catch(({ message }) => message);
    await setImmediate();
    await pool.close();
    assert.equal(await Promise.race([taking, setImmediate("waiting")]), "The run has ended.");
  }
});

Deno.test("a chord's keys are released in reverse, even when one is unknown", async () => {
  const rows = {
    "+": "+ ^+",
    "Control++": "Control + ^+ ^Control",
    "Alt+Bad+a": "Alt ^Alt refused",
  };
  for (const [chord, expected] of Object.entries(rows)) {
    const events = [];
    const keyboard = {
      down: (key) => key === "Bad" ? Promise.reject(new Error("refused")) : events.push(key),
      up: (key) => events.push(`^${key}`),
    };
    await new Input({ keyboard }).press(chord).catch(({ message }) => events.push(message));
    assert.equal(events.join(" "), expected);
  }
});

projectTest(
  "any name gives a screenshot a file of its own, in the test file's folder",
  ({ dir }) => {
    const rows = [
      ["plain_1-a", /^plain_1-a\.png$/],
      ...["a b", "a/b", "../a\\b?"].map((name) => [name, /^a-b-[\da-f]{6}\.png$/]),
      ["Plain", /^Plain-[\da-f]{6}\.png$/],
      ...["nul", "com1"].map((name) => [name, /^\w+-[\da-f]{6}\.png$/]),
      ...["", "?"].map((name) => [name, /^[\da-f]{6}\.png$/]),
      ["x".repeat(81), /^x{60}-[\da-f]{6}\.png$/],
    ];
    const file = pathToFileURL(join(dir, "a_test.ts")).href;
    for (const [name, pattern] of rows) {
      assert.match(basename(saveScreenshot(file, name, new Uint8Array())), pattern);
    }
    assert.equal(readdirSync(join(dir, "__screenshots__", "a_test.ts")).length, rows.length);
  },
);

projectTest(
  "RHUM_BROWSER is used unless it is of the other kind, and then the PATH",
  async (project) => {
    const file = (name) => isWindows ? `${name}.exe` : name;
    const bin = join(project.dir, "bin");
    const [chromium, firefox, edge, other] = ["chromium", "firefox", "edge", "other"]
      .map((name) => (project.write({ [`bin/${file(name)}`]: "" }), join(bin, file(name))));
    const rows = [
      ["", undefined, "chromium", chromium],
      ["", "firefox", "firefox", firefox],
      [firefox, undefined, "firefox", firefox],
      [firefox, "chromium", "chromium", chromium],
      ["edge", "chromium", "chromium", edge],
      ["edge", "firefox", "firefox", firefox],
      [other, undefined, "chromium", other],
      [other, "firefox", "firefox", other],
    ];
    // Tests in other files share this process's environment, so these run in a process of their own.
    const module = new URL("../../src/browser/host/find_browser.ts", import.meta.url);
    const source = `import { findBrowser } from ${JSON.stringify(module)};
    console.log(JSON.stringify(${JSON.stringify(rows)}.map(([named, wanted]) =>
      (Deno.env.set("RHUM_BROWSER", named), findBrowser(wanted)))));`;
    project.write({ "find.js": source });
    const run = await project.deno(["run", "-A", "find.js"], { PATH: delimiter + bin });
    assert.deepEqual(JSON.parse(run.stdout), rows.map(([, , kind, path]) => ({ kind, path })));
  },
);
