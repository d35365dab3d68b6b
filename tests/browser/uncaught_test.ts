// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { sharedRun } from "../support/browsers.ts";
import { green, includes, lacks, red } from "../support/checks.ts";

const pageTest = sharedRun();

const TOOLS = `const stray = (text) => (setTimeout(() => { throw new Error(text); }), sleep(30));
  const script = (code) => "<script>" + code + "</" + "script>";
  const add = (fields, to = document) =>
    to.body.appendChild(Object.assign(to.createElement("iframe"), fields));
  const load = (fields, to) => new Promise((resolve) => {
    const frame = add({ ...fields, onload: () => setTimeout(resolve, 30, frame) }, to);
  });`;

/** Each case whose name starts with "!" must fail, with the rest of its name as the message. */
function verdicts(title, file, source, check = () => {}) {
  pageTest(title, (project) => project.specs({ [file]: TOOLS + source }), (part) => {
    const result = part(file);
    const names = [...source.matchAll(/\bit\("(.*?)"/g)].map(([, name]) => name);
    const expected = names.map((name) => `${name}: ${name[0] === "!" ? "FAILED" : "ok"}`);
    assert.deepEqual(result.results, expected, result.all);
    red(result, ...names.filter((name) => name[0] === "!").map((name) => `: ${name.slice(1)}`));
    check(result);
  });
}

verdicts(
  "stray errors are seen after the document is rewritten",
  "rewrite_test.browser.ts",
  `document.open(); document.write("<p>At load</p>"); document.close();
  it("!after load", () => stray("after load"));
  it("rewrites", () => { document.open(); document.write("<p>New</p>"); });
  it("!after open", () => stray("after open"));
  it("!rejected", () => (Promise.reject(new Error("rejected")), sleep(30)));
  it("closes", () => (document.close(), sleep(100)));
  it("!written", () => { document.writeln(script("throw new Error('written')")); document.close(); });
  it("!after write", () => stray("after write"));
  it("goes on", () => sleep(30));`,
);

verdicts(
  "an error in a frame of the same origin fails its case",
  "frames_test.browser.ts",
  `it("!inline", () => load({ srcdoc: script("throw new Error('inline')") }));
  it("!rejected", () => load({ srcdoc: script("Promise.reject(new Error('rejected'))") }));
  it("!blank", () => (add().contentWindow.eval("setTimeout(() => { throw new Error('blank') })"), sleep(50)));
  it("!indexed", () => (add(), frames[frames.length - 1].eval("setTimeout(() => { throw new Error('indexed') })"), sleep(50)));
  it("!written", () => { const { contentDocument: inner } = add(); inner.write(script("throw new Error('written')")); inner.close(); });
  it("!nested", async () => load({ srcdoc: script("throw new Error('nested')") }, (await load({ srcdoc: "a" })).contentDocument));
  it("!by URL", () => load({ src: URL.createObjectURL(new Blob([script("throw new Error('by URL')")], { type: "text/html" })) }));
  it("handled", () => load({ srcdoc: script("onerror = () => true; throw new Error('handled')") }));
  it("another origin", async () => void (await load({ sandbox: "allow-scripts", srcdoc: script("throw 1") })).contentWindow);
  it("a broken image", () => load({ srcdoc: "<img src='data:,'>" }));`,
);

verdicts(
  "a worker's error shows its message",
  "worker_test.browser.ts",
  `const work = (code) => new Worker(URL.createObjectURL(new Blob([code])));
  it("!in a worker", () => new Promise((resolve) =>
    work("throw new RangeError('in a worker')").onerror = () => void setTimeout(resolve, 100)));
  it("handled", () => new Promise((resolve) =>
    work("throw 1").onerror = (event) => (event.preventDefault(), setTimeout(resolve, 30))));`,
  (result) => {
    includes(result.all, "RangeError: in a worker");
    lacks(result.all, "null");
  },
);

pageTest(
  "a ResizeObserver's notice is shown, and is no failure",
  (project) =>
    project.specs({
      "resize_test.browser.ts": `const loop = () => new Promise((resolve) => {
        const box = document.body.appendChild(document.createElement("div"));
        const observer = new ResizeObserver(() => box.style.height = box.offsetHeight + 1 + "px");
        observer.observe(box);
        addEventListener("error", () => setTimeout(() => resolve(observer.disconnect()), 50));
      });
      it("in a case", loop); Deno.test("in a test", loop);`,
    }),
  (part) => green(part("resize_test.browser.ts"), "ResizeObserver loop", "in a test ... ok"),
);
