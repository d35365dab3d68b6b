// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { user } from "rhum/browser";
import { browserTest, sharedRun } from "../support/browsers.ts";
import { green, includes, lacks, logged, red } from "../support/checks.ts";
import { ROOT } from "../support/project.ts";

const IMPORTS = 'import { expect } from "rhum"; import { page, user } from "rhum/browser";';

const EXAMPLE = pathToFileURL(join(ROOT, "example_tests/tag_input_test.browser.ts"));

const pageTest = sharedRun();

pageTest(
  "the example passes",
  (project) => project.write({ "example_test.browser.ts": `import ${JSON.stringify(EXAMPLE)};` }),
  (part) => {
    const result = part("example_test.browser.ts");
    green(result);
    assert.deepEqual(result.results.map((line) => line.split(": ").at(-1)), ["ok", "ok", "ok"]);
  },
);

pageTest(
  "input is trusted, and reaches only what a person could reach",
  (project) =>
    project.specs({
      "input_test.browser.ts": `${IMPORTS} import { fakeTime } from "rhum/fakes";
    const show = (html) => (document.body.innerHTML = html, document.body.lastElementChild);
    it("clicks", async () => {
      const button = show('<div style="height: 3000px"></div><button><b>Far</b></button>');
      button.onclick = button.ondblclick = (event) => log(event.type + event.isTrusted);
      await user.hover(button); log(button.matches(":hover"));
      await user.dblclick(button);
    });
    it("types", async () => {
      const root = show("<div></div>").attachShadow({ mode: "open" });
      root.innerHTML = '<input value="a"><input>';
      await user.type(root.firstChild, "bé+"); await user.press("Backspace"); await user.press("+");
      log(root.firstChild.value);
      await user.click(root.lastChild); await user.press("Shift+Tab");
      log(root.activeElement === root.firstChild);
    });
    it("frames", async () => {
      const frame = show('<p>above</p><iframe srcdoc="<button>In</button>" style="margin: 90px"></iframe>');
      await new Promise((resolve) => frame.onload = resolve);
      frame.contentDocument.body.firstChild.onclick = say("inside");
      await user.click(frame.contentDocument.body.firstChild);
    });
    it("resizes and draws", async () => {
      log(innerWidth); await page.setViewport({ width: 400, height: 300 }); log(innerWidth);
      await new Promise(requestAnimationFrame);
      const time = fakeTime(); requestAnimationFrame(say("frame")); log("before"); time.tick(16);
      console.log("%s is %o", "it", show("<p class=a>hi</p>"));
    });
    it("refuses", async () => {
      const covered = show('<div style="position: fixed; inset: 0"></div><button>Under</button>');
      await expect(user.click(covered)).rejects.toThrow("the mouse would reach <div");
      await expect(user.click(show("<b hidden>a</b>"))).rejects.toThrow("has no size");
      await expect(user.click(covered)).rejects.toThrow("not in the document");
      await expect(user.type(show("<input disabled>"), "a")).rejects.toThrow("cannot take the focus");
      await expect(user.hover(null)).rejects.toThrow("Pass an element");
      await expect(user.press("Nonsense")).rejects.toThrow("Nonsense");
      await expect(page.setViewport({ width: 0 })).rejects.toThrow("from 1 to 10000");
    });
    for (const mode of ["open", "closed"]) it(mode + " shadow roots", async () => {
      const outer = show('<div id="veil" style="position: fixed; inset: 0"></div><p></p>').attachShadow({ mode });
      const inner = outer.appendChild(document.createElement("p")).attachShadow({ mode });
      inner.innerHTML = "<button>Deep</button>";
      inner.firstChild.onclick = say(mode);
      await expect(user.click(inner.firstChild)).rejects.toThrow('would reach <div id="veil"');
      veil.remove();
      await user.click(inner.firstChild);
    });
    it("is not awaited", async () => { user.click(show("<button>A</button>")); await sleep(200); });
    it("is awaited late", async () => { const typing = user.press("a"); await sleep(50); await typing; });`,
    }),
  (part) => {
    const result = part("input_test.browser.ts");
    const failed = result.results.filter((line) => !line.endsWith(": ok"));
    assert.deepEqual([result.results.length, failed], [9, ["is not awaited: FAILED"]], result.all);
    red(
      result,
      "user.click(): nothing waited",
      'it is <p class="a">hi</p>',
    );
    logged(
      result,
      "true clicktrue clicktrue dblclicktrue abé+ true inside 1280 400 before frame open closed",
    );
  },
);

const FRESH = `${IMPORTS} it("a", async () => {
    log([localStorage.length, sessionStorage.length, document.cookie, globalThis.mark, name, innerWidth,
      (await indexedDB.databases()).length, document.hasFocus()].join());
    localStorage.a = sessionStorage.a = globalThis.mark = globalThis.name = "1";
    document.cookie = "a=1"; document.cookie = "b=1; domain=rhum.localhost";
    await new Promise((resolve) => indexedDB.open("a").onsuccess = resolve);
    await page.setViewport({ width: 500, height: 500 });
    const input = document.body.appendChild(document.createElement("input"));
    await user.type(input, "typed"); await new Promise(requestAnimationFrame);
    expect(input.value).toBe("typed");
    for (const path of ["/", "/runtime.js", "../deno.json", "%2e%2e/x", "file1.js.map", "fresh_test.browser.ts"]) {
      expect((await fetch(path)).status).toBe(404);
    }
  });`;
const FRESH_FILES = ["fresh_test.browser.ts", "fresh_test.browser.js", "b/c.test.browser.ts"];
const writeFresh = (project) =>
  project.specs(Object.fromEntries(FRESH_FILES.map((file) => [file, FRESH])));

pageTest("each file has a fresh page", writeFresh, (part) => {
  for (const result of FRESH_FILES.map(part)) {
    green(result, "a ... ok");
    logged(result, "0,0,,,,1280,0,true");
  }
});

browserTest("--parallel has several fresh pages", async (project, run, kind) => {
  writeFresh(project);
  const result = await run("--parallel");
  green(result, "3 passed");
  // Of Firefox's windows, only one has the focus.
  if (kind === "firefox") result.log = result.log.map((line) => line.replace("false", "true"));
  logged(result, "0,0,,,,1280,0,true ".repeat(3));
});

pageTest(
  "a failure points at the source, and leaves a picture from before the cleanup",
  (project) =>
    project.write({
      "lib.ts": "type Unused = 1;\nexport function boom(): void {\n  throw new Error(`boom`);\n}",
    }).specs({
      "a_test.browser.ts": `${IMPORTS} import { boom } from "./lib.ts";
    describe("S", () => {
      beforeEach(() => { document.body.style.background = "red"; });
      afterEach(() => { document.body.style.background = ""; });
      it("passes", async () => log((await page.screenshot("red")).split("/").slice(-3).join("/")));
      it("../../a/b\\\\c: d?", () => boom());
      it("twin", () => expect("one two").toBe("one too"));
      it("twin", async () => { await expect(Promise.resolve(1)).resolves.toBe(2); });
    });`,
    }),
  (part, { whole, screenshots }) => {
    const result = part("a_test.browser.ts");
    includes(whole.stdout, "--browser=");
    red(
      result,
      "> 3 |   throw new Error(`boom`);",
      "at boom (./lib.ts:3:9)",
      "twin => ./a_test.browser.ts:7:7",
      '> 7 |       it("twin"',
      "    at ./a_test.browser.ts:8:",
      "Screenshot: __screenshots__/a_test.browser.ts/S-a-b-c-d-",
    );
    assert.equal(result.stdout.split("- Expected").length, 3);
    lacks(result.stdout, "localhost", "in rhum");
    logged(result, "__screenshots__/a_test.browser.ts/red.png");
    const pictures = screenshots["a_test.browser.ts"];
    assert.deepEqual([pictures.length, new Set(pictures).size], [4, 1]);
  },
);

browserTest(
  "snapshots are those that Deno stores, and -u writes both kinds",
  async (project, run, kind) => {
    const source = (value) =>
      `${IMPORTS} import { fn } from "rhum";
    class Point { x = ${value}; tags = new Set(["a"]); }
    it("a", async (t) => {
      expect({ point: new Point(), mock: fn(), at: new Date(0), error: new RangeError("r") }).toMatchSnapshot();
      for (const n of [1, 2, 3]) expect(n).toMatchSnapshot();
      await t.step("s", (step) => step.assertSnapshot([${value}]));
      expect(new Point())
        .toMatchInlineSnapshot();
      expect(() => { throw new Error("é😀"); }).toThrowErrorMatchingInlineSnapshot();
    });`;
    const read = (name) => readFileSync(`${project.dir}/${name}`, "utf8");
    project.specs({ "a_test.ts": source(1), "b_test.browser.ts": source(1) }).specs({
      "c_test.browser.ts": `${IMPORTS} it("c", async (t) => {
      document.body.innerHTML = "<p class=a>hi</p>";
      expect(document.body.firstChild).toMatchSnapshot();
      await expect(t.assertSnapshot(1, { path: "../out.snap" })).rejects.toThrow("Leave out");
    });`,
    });
    green(await project.rhum(["--no-check", "-u"]));
    green(await run("-u"), "Wrote 2 inline snapshots in b_test.browser.ts");
    assert.equal(read("b_test.browser.ts"), read("a_test.ts"));
    assert.equal(
      read("__snapshots__/b_test.browser.ts.snap"),
      read("__snapshots__/a_test.ts.snap"),
    );
    includes(read("__snapshots__/c_test.browser.ts.snap"), '<p\n  class="a"\n>\n  hi\n</p>');

    // The text is the same in both browsers, and the test's isolate compares it.
    if (kind === "firefox") return;
    project.write({ "d_test.browser.ts": read("a_test.ts").replace("x = 1", "x = 2") })
      .write({ "__snapshots__/d_test.browser.ts.snap": read("__snapshots__/a_test.ts.snap") });
    red(
      await run("--repeats=1", "--ignore=b_test.browser.ts"),
      "1 passed",
      "| 1 failed",
      '+   "x": 2',
    );
  },
);

Deno.test("outside a browser, input says how to get one", async () => {
  await assert.rejects(user.press("a"), /Cannot use user.press\(\).*rhum --browser/);
});
