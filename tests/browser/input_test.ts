// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { Tab } from "../../src/browser/host/tab.ts";
import { browserTest, sharedRun } from "../support/browsers.ts";
import { green, red } from "../support/checks.ts";

const PRELUDE = `import { expect } from "rhum"; import { page, user } from "rhum/browser";
  import { fakeTime } from "rhum/fakes";
  const isFirefox = navigator.userAgent.includes("Firefox");
  const show = (html) => (document.body.innerHTML = html, document.body.lastElementChild);
  const matches = (query) => matchMedia("(" + query + ")").matches;
  const refuses = (action, message) => expect(action).rejects.toThrow(message);
  const record = (element, types, read = (event) => event.type) => {
    const seen = [];
    for (const type of types.split(" ")) element.addEventListener(type, (event) => seen.push(read(event)));
    return seen;
  };
  const framed = async (html, before = "", style = "") => {
    const frame = show(before + '<iframe style="' + style + '"></iframe>');
    await new Promise((resolve) => { frame.onload = resolve; frame.srcdoc = html; });
    return frame.contentDocument.body.lastElementChild;
  };
  const VEIL = '<div id="veil" style="position: fixed; inset: 0; z-index: 1"></div>';`;

const pageTest = sharedRun();

function passes(name, file, source) {
  pageTest(
    name,
    (project) => project.specs({ [`${file}_test.browser.ts`]: PRELUDE + source }),
    (part) => green(part(`${file}_test.browser.ts`), "... ok"),
  );
}

passes(
  "the mouse waits for its element, and never misses in silence",
  "aim",
  `it("frames", async () => {
    const button = await framed('<button style="margin: 90px">In</button>', VEIL, "scale: 0.5");
    const clicks = record(button, "click");
    await refuses(user.click(button), 'would reach <div id="veil"');
    setTimeout(() => veil.remove(), 50);
    await user.click(button);
    expect(clicks).toEqual(["click"]);
  });
  it("slides, under a fake clock", async () => {
    fakeTime();
    const button = show("<button>A</button>");
    const slide = button.animate({ translate: ["0", "900px"] }, { duration: 300, fill: "both", easing: "ease-in" });
    const clicks = record(button, "click", () => slide.playState);
    await user.click(button);
    expect(clicks).toEqual(["finished"]);
  });
  it("never stops", async () => {
    const button = show('<button style="width: 600px">A</button>');
    button.animate({ translate: ["0", "20px"] }, { duration: 500, iterations: Infinity });
    const clicks = record(button, "click");
    await user.click(button);
    expect(clicks).toEqual(["click"]);
  });
  it("dodges", async () => {
    const box = show("<div><button>A</button></div>"), button = box.firstChild;
    const clicks = record(box, "click", (event) => event.target.localName);
    button.addEventListener("mouseover", () => button.style.marginLeft = "200px", { once: true });
    await user.click(button);
    expect(clicks).toEqual(["button"]);
    let left = 200;
    await user.hover(box);
    button.onmouseover = () => button.style.marginLeft = (left = 300 - left) + "px";
    await refuses(user.click(button), "moved or was covered");
  });
  it("takes turns", async () => {
    const box = show("<p><button>A</button><button>B</button></p>");
    const clicks = record(box, "click", (event) => event.target.textContent);
    await Promise.all([...box.children].map((button) => user.click(button)));
    expect(clicks).toEqual(["A", "B"]);
  });
  it("clicks what the press removes, a label's field, and a disabled button", async () => {
    const button = show("<button>A</button>"), seen = record(button, "pointerdown");
    addEventListener("pointerdown", () => button.remove(), { capture: true, once: true });
    await user.click(button);
    const box = show('<label style="position: relative"><input type="checkbox"><b style="position: absolute; inset: -9px"></b></label>').control;
    await user.click(box);
    expect([seen.length, box.checked]).toEqual([1, true]);
    await user.click(show("<button disabled>A</button>"));
  });
  it("takes options", async () => {
    const box = show('<div style="width: 99px; height: 3000px"></div>');
    const seen = record(box, "mouseup", (e) => [e.button, e.shiftKey, e.altKey, e.offsetX, e.offsetY].join());
    const menus = record(box, "contextmenu");
    await user.click(box, { button: "right", position: { x: 0, y: 0 } });
    await user.click(box, { modifiers: ["Shift", "Alt"], position: { x: 5, y: 2990 } });
    await user.click(box, { button: "middle", position: { x: 7, y: 9 } });
    expect([seen, menus.length]).toEqual([["2,false,false,0,0", "0,true,true,5,2990", "1,false,false,7,9"], 1]);
    await refuses(user.click(box, { force: true }), 'no option "force"');
    await refuses(user.click(box, { button: 2 }), 'option "button" is 2');
    await refuses(user.click(box, { modifiers: ["Ctrl"] }), 'option "modifiers"');
    await refuses(user.click(box, { position: { x: 1 } }), 'option "position"');
    await refuses(user.press("a", { delay: 1 }), "no use for");
    seen.length = 0;
    await Promise.all([box, box].map(user.click));
    expect(seen.length).toBe(2);
  });
  it("turns the wheel", async () => {
    const box = show('<div style="overflow: auto; height: 200px"><p style="width: 3000px; height: 900px"></div>');
    await user.wheel(box, { deltaY: 120 });
    await user.wheel(box, { deltaX: 50, deltaY: -20 });
    expect([box.scrollLeft, box.scrollTop]).toEqual([50, 100]);
    await refuses(user.wheel(box, {}), "a deltaX or a deltaY");
  });
  it("drags with the pointer", async () => {
    const to = show('<p id="from">A</p><p style="margin-top: 2000px">B</p>');
    const seen = record(document.body, "pointerdown pointerup", (event) => event.type + event.target.textContent);
    await user.drag(from, to);
    expect(seen).toEqual(["pointerdownA", "pointerupB"]);
  });
  it("drags and drops", async () => {
    const to = show('<p id="from" draggable="true">A</p><p style="margin-top: 200px">B</p>');
    from.ondragstart = (event) => event.dataTransfer.setData("text/x-card", "card");
    to.ondragover = to.ondrop = (event) => event.preventDefault();
    const drops = record(to, "drop", (event) => event.dataTransfer.getData("text/x-card"));
    if (isFirefox) return await refuses(user.drag(from, to), "cannot finish it");
    await user.drag(from, to);
    expect(drops).toEqual(["card"]);
  });
  it("clicks after that", async () => {
    const button = show("<button>A</button>"), clicks = record(button, "click");
    await user.click(button);
    expect(clicks).toEqual(["click"]);
  });`,
);

passes(
  "fields take text, options and files",
  "fields",
  `it("types after the text", async () => {
    for (const type of ["email", "number", "text", "url"]) {
      const field = show('<input value="1" type="' + type + '">');
      await user.type(field, "2");
      expect(type + field.value).toBe(type + "12");
    }
    const inner = await framed('<input type="email" value="1">', "<input id=outer>");
    await user.type(inner, "2"); await user.type(outer, "x"); await user.type(inner, "3");
    expect([inner.value, outer.value]).toEqual(["123", "x"]);
  });
  it("shifts", async () => {
    const field = show("<input>"), keys = record(field, "keydown", (event) => event.key);
    field.focus();
    for (const key of ["Shift+a", "Shift+1", "Shift+/", "Shift+B", "c"]) await user.press(key);
    expect([field.value, keys.join("").replaceAll("Shift", "")]).toEqual(["A!?Bc", "A!?Bc"]);
  });
  it("fills and clears", async () => {
    for (const [html, text] of [["<input value=old>", "né 😀"], ["<input type=email value=a@b>", "c@d"],
      ["<input type=number value=1>", "-2.5"], ["<textarea>old</textarea>", "new"], ["<p contenteditable>old</p>", "new"]]) {
      const field = show(html), seen = record(field, "beforeinput input");
      await user.fill(field, text);
      expect([field.value ?? field.textContent, seen]).toEqual([text, ["beforeinput", "input"]]);
      await user.clear(field);
      expect(field.value ?? field.textContent).toBe("");
    }
    const area = show("<textarea></textarea>");
    await user.fill(area, "a\\n\\tb");
    expect(area.value).toBe("a\\n\\tb");
    const date = show("<input type=date>"), seen = record(date, "input change");
    await user.fill(date, "2020-02-29");
    expect([date.value, seen]).toEqual(["2020-02-29", ["input", "change"]]);
    await refuses(user.fill(date, "2021-02-29"), "this date field can hold");
    await refuses(user.fill(show("<input type=number>"), "abc"), "this number field can hold");
    await refuses(user.fill(show("<input type=checkbox>"), "a"), "a field that holds text");
    await refuses(user.clear(show("<input readonly>")), "is read-only");
  });
  it("selects", async () => {
    const list = show("<select><option value=a>One<option value=b>Two<option disabled>c</select>");
    const seen = record(list, "change", () => [...list.selectedOptions].map(({ value }) => value).join(""));
    await user.select(list, "Two");
    await refuses(user.select(list, "a", "b"), "not multiple");
    await refuses(user.select(list, "c"), "is disabled");
    await refuses(user.select(list, "z"), 'no option has the value or label "z"');
    list.multiple = true;
    await user.select(list, "a", "b"); await user.select(list);
    expect(seen).toEqual(["b", "ab", ""]);
  });
  it("uploads", async () => {
    const label = show("<label>Pick<input type=file hidden></label>"), file = new File(["hi"], "a.txt");
    const seen = record(label, "change", (event) => event.target.files[0]);
    await user.upload(label, file);
    expect([seen[0].name, await seen[0].text()]).toEqual(["a.txt", "hi"]);
    await refuses(user.upload(label, file, file), "not multiple");
    await refuses(user.upload(label, "a.txt"), "Pass a File");
  });`,
);

passes(
  "a case leaves no mouse, popup or emulation to the next",
  "between",
  `let popup;
  it("has a mouse", async () => {
    expect(["hover: hover", "pointer: fine", "any-hover: hover", "any-pointer: fine"].filter(matches)).toHaveLength(4);
    await page.setViewport({ width: 500, height: 400 });
    await user.hover(show("<button>A</button>"));
    popup = open("");
  });
  it("finds it parked", () => {
    expect([document.querySelector("button").matches(":hover"), popup.closed]).toEqual([false, true]);
  });
  it("prints", async () => {
    print();
    (await framed("<p>A</p>")).ownerDocument.defaultView.print();
  });
  describe("dark", () => {
    const state = () => [matches("prefers-color-scheme: dark"), matches("prefers-reduced-motion: reduce")];
    beforeAll(() => isFirefox || page.emulate({ colorScheme: "dark" }));
    it("nests", async () => {
      await refuses(page.emulate({ colorScheme: "blue" }), 'option "colorScheme" is "blue"');
      if (isFirefox) return await refuses(page.emulate({ colorScheme: "dark" }), "Firefox cannot emulate");
      await page.emulate({ reducedMotion: "reduce" });
      expect(state()).toEqual([true, true]);
    });
    it("keeps the group's", () => expect(state()).toEqual([!isFirefox, false]));
  });
  it("is light again", () => expect(matches("prefers-color-scheme: dark")).toBe(false));
  it("follows a link to a new tab", async () => {
    const html = new Blob(["<script>opener.arrive(window)</script>"], { type: "text/html" });
    const arrival = new Promise((resolve) => globalThis.arrive = resolve);
    await user.click(show('<a target="_blank" rel="opener" href="' + URL.createObjectURL(html) + '">A</a>'));
    popup = await arrival;
    await page.screenshot("behind");
  });
  it("finds that closed", async () => { while (!popup.closed) await sleep(10); });
  it("has the focus after that", async () => {
    const field = show("<input>"), seen = record(field, "focus");
    await user.type(field, "a");
    expect([field.value, seen[0]]).toEqual(["a", "focus"]);
    await user.click(show('<a target="_blank" href="about:blank">A</a>'));
  });`,
);

pageTest(
  "a failure's screenshot takes the whole page, up to a bound",
  (project) =>
    project.specs({
      "tall_test.browser.ts": `${PRELUDE}
      for (const height of [2000, 50000]) it("is " + height, () => {
        document.body.style.margin = 0;
        show('<div style="height: ' + height + 'px"></div>');
        throw new Error("below the fold");
      });
      it("is as it was", () => expect([matches("hover: hover"), innerHeight]).toEqual([true, 720]));`,
    }),
  (part, { screenshots }) => {
    red(part("tall_test.browser.ts"), "below the fold", "is as it was ... ok");
    const heights = screenshots["tall_test.browser.ts"]
      .map((png) => Buffer.from(png, "base64").readUInt32BE(20));
    assert.deepEqual(heights.sort(), [2000, 8000]);
  },
);

browserTest(
  "the oldest puppeteer-core handles frames, popups and downloads",
  async (project, _, kind) => {
    const oldest = config.imports["oldest-puppeteer-core"];
    assert.equal(`>=${oldest.split("@")[1]}`, manifest.peerDependencies["puppeteer-core"]);
    project.specs({
      "a_test.browser.ts": `${PRELUDE}
      it("frames", async () => await user.click(await framed("<button>A</button>")));
      it("navigates", async () => { location.href = "about:blank"; await sleep(5000); });
      it("downloads", () => user.click(show('<a download="saved.txt" href="data:,hi">A</a>')));
      it("opens a tab", () => user.click(show('<a target="_blank" href="about:blank">A</a>')));`,
      "b_test.browser.ts": `${PRELUDE} it("takes a screenshot", () => page.screenshot("next"));
      it("waits for the download", () => sleep(1000));`,
    }).write({ "tmp/.keep": "" });
    const settings = JSON.parse(Deno.readTextFileSync(`${project.dir}/deno.json`));
    project.link({ imports: { ...settings.imports, "puppeteer-core": oldest } });

    const temporary = `${project.dir}/tmp`;
    const watcher = Deno.watchFs(temporary);
    const written = Array.fromAsync(watcher, ({ paths }) => basename(paths.at(-1)));
    const result = await project.rhum([`--browser=${kind}`, "--no-check", "--flat"], {
      TMPDIR: temporary,
    });
    watcher.close();
    red(result, "The page navigated away");
    const failed = result.results.filter((line) => !line.endsWith(": ok"));
    assert.deepEqual([result.results.length, failed], [6, ["navigates: FAILED"]], result.all);
    assert.ok((await written).includes("saved.txt"), "The download is in the temporary folder.");
    assert.deepEqual(readdirSync(temporary), [".keep"]);
  },
);

Deno.test("the end of a case asks nothing of the browser unless the mouse or a popup was used", async () => {
  const [calls, listeners] = [[], {}];
  const note = (name) => (...args) =>
    Promise.resolve(calls.push([name, ...args.slice(0, 2)].join(" ")));
  const tab = new Tab({
    on: (event, listener) => listeners[event] = listener,
    bringToFront: note("front"),
    mouse: { move: note("move") },
  });
  await tab.endCase();
  assert.deepEqual(calls, []);
  await tab.input.move({ x: 1, y: 2 });
  listeners.popup({ on() {}, close: note("close") });
  await tab.endCase();
  await tab.endCase();
  assert.deepEqual(calls, ["move 1 2", "front", "close", "front", "move 1279 719"]);
});
