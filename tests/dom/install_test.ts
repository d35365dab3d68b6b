// @ts-nocheck: tests need no annotations
import assert from "node:assert/strict";
import { green, includes, red } from "../support/checks.ts";
import { projectTest, ROOT } from "../support/project.ts";

const PAGE = `
import { screen } from "@testing-library/dom";
import { replace } from "rhum";
import { fakeFetch, fakeTime } from "rhum/fakes";
let loads = 0;
addEventListener("rhum-test", () => loads++);
it("is the global", () => {
  expect([window, self, document.defaultView].every((each) => each === globalThis)).toBe(true);
  expect([location.href, navigator.userAgent]).toEqual(
    ["http://localhost:3000/", expect.stringMatching(/jsdom|HappyDOM/)]);
  document.body.dispatchEvent(new Event("rhum-test", { bubbles: true }));
  dispatchEvent(new CustomEvent("rhum-test"));
  expect(loads).toBe(2);
});
it("keeps a page's events from the runner", () => {
  for (const type of ["load", "unload"]) expect(dispatchEvent(new Event(type))).toBe(true);
});
it("takes Deno's signals", () => {
  const [controller, heard] = [new AbortController(), []];
  document.addEventListener("x", () => heard.push(1), { signal: controller.signal });
  document.dispatchEvent(new Event("x"));
  controller.abort();
  document.dispatchEvent(new Event("x"));
  expect(heard).toEqual([1]);
});
it("delivers the messages of Deno's channels, and its own", async () => {
  const { port1, port2 } = new MessageChannel();
  const [one, other] = [new BroadcastChannel("a"), new BroadcastChannel("a")];
  const heard = [port2, other, window].map((target) =>
    new Promise((resolve) => target.addEventListener("message", ({ data }) => resolve(data))));
  port2.start();
  port1.postMessage(1);
  one.postMessage(2);
  dispatchEvent(new MessageEvent("message", { data: 3 }));
  expect(await Promise.all(heard)).toEqual([1, 2, 3]);
  const mine = new Promise((resolve) => one.addEventListener("mine", ({ detail }) => resolve(detail)));
  one.dispatchEvent(new CustomEvent("mine", { detail: 4 }));
  expect(await mine).toBe(4);
  for (const each of [port1, one, other]) each.close();
});
it("sends forms and blobs", async () => {
  const server = fakeFetch().on("POST", "/up", { ok: 1 });
  const body = new FormData();
  body.append("file", new File(["hi"], "a.txt"));
  await fetch("/up", { method: "POST", body });
  const file = (await server.requests[0].formData()).get("file");
  expect([file.name, await file.text()]).toEqual(["a.txt", "hi"]);
  expect(await new Response(new Blob(["b"])).text()).toBe("b");
  expect(await (await fetch("data:,c")).text()).toBe("c");
  expect(URL.createObjectURL(new Blob(["d"]))).toMatch(/^blob:/);
});
it("makes requests of its own", async () => {
  const headers = { "Access-Control-Allow-Origin": "*" };
  const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using server = Deno.serve(options, () => new Response("served", { headers }));
  const request = new XMLHttpRequest();
  request.open("GET", "http://127.0.0.1:" + server.addr.port);
  await new Promise((resolve) => (request.addEventListener("loadend", resolve), request.send()));
  expect(request.responseText).toBe("served");
});
it("is on the fake clock", async () => {
  const time = fakeTime();
  replace(globalThis, "jest", { advanceTimersByTime: time.tick }, { create: true });
  window.setTimeout(() => window.requestAnimationFrame(() => document.body.append("late")), 5000);
  await screen.findByText("late", {}, { timeout: 6000 });
});
const clickAndThrow = (error) => {
  const button = document.body.appendChild(document.createElement("button"));
  button.addEventListener("click", () => { throw error; });
  button.click();
};
it("leaves an error to a listener for it", () => {
  const heard = [];
  addEventListener("error", (event) => heard.push(event.error.message), { once: true });
  clickAndThrow(new Error("heard"));
  expect(heard).toEqual(["heard"]);
});
it("listener", () => clickAndThrow(new Error("from a listener")));
it("rejection", async () => {
  Promise.reject(new Error("from a promise"));
  await new Promise((resolve) => setTimeout(resolve, 20));
});`;

const leaving = (name) => `
document.body.append("${name}");
it("${name} finds only its own", () => {
  expect([document.body.innerHTML, document.body.className, document.cookie, localStorage.length,
    location.pathname, innerWidth]).toEqual(["<main></main>${name}", "", "", 0, "/", 1024]);
  document.querySelector("main").append("left");
  document.body.className = "dark";
  document.cookie = "a=1";
  localStorage.setItem("a", "1");
  history.pushState({}, "", "/elsewhere");
  window.innerWidth = 300;
});`;

for (const dom of ["jsdom", "happy-dom"]) {
  projectTest(`${dom} is the global DOM, and its errors fail the running case`, async (project) => {
    project.link({ rhum: { dom, globals: true } }).write({ "a_test.js": PAGE });
    const run = await project.rhum(["-A", "--no-check"]);
    red(run, "8 passed | 2 failed", "listener ... FAILED", "rejection ... FAILED");
    includes(run.all, "Uncaught error: from a listener", "Unhandled rejection: from a promise");
  });

  projectTest(`files that share ${dom} do not see what the others leave`, async (project) => {
    project.link({ rhum: { dom, globals: true, setup: "./setup.js" } }).write({
      "setup.js": `document.body.innerHTML = "<main></main>";`,
      "a_test.js": leaving("a"),
      "b_test.js": leaving("b"),
    });
    green(await project.rhum(["-A", "--no-check", "--no-isolate"]), "in one isolate", "2 passed");
  });
}

projectTest("a DOM that is missing, or lacks a permission, says what to do", async (project) => {
  project.link({ rhum: { dom: "jsdom" } }).write({ "a_test.js": `Deno.test("a", () => {});` });
  red(await project.rhum(["--no-check"]), "Cannot load jsdom", "--allow-read --allow-env");
  const config = JSON.parse(Deno.readTextFileSync(`${project.dir}/deno.json`));
  delete config.imports.jsdom;
  project.write({ "deno.json": JSON.stringify(config) });
  red(await project.rhum(["-A", "--no-check"]), "npm install --save-dev jsdom");
});

projectTest("the example of a component passes", async (project) => {
  const folder = `${ROOT}/example_tests/dom`;
  const words = ["-A", "--config", `${folder}/rhum.json`, `${folder}/tag_input_plan.ts`];
  green(await project.link().rhum(words), "1 passed");
});

projectTest("jsdom may take any part of undici as it loads", async (project) => {
  const UNDICI = "node_modules/undici";
  project.link({ rhum: { dom: "jsdom" } }).write({
    [`${UNDICI}/index.js`]: `console.log("@undici"); exports.novel = "part";
      exports.interceptors = { tag: (tag) => (dispatch) => (text) => dispatch(text + tag) };`,
    [`${UNDICI}/lib/dispatcher/dispatcher.js`]: "module.exports = class {};",
    [`${UNDICI}/lib/handler/decorator-handler.js`]: "module.exports = class {};",
    "node_modules/jsdom/package.json":
      `{ "main": "lib/api.js", "dependencies": { "undici": "1" } }`,
    "node_modules/jsdom/lib/api.js": `const undici = require("undici");
      const send = undici.interceptors.tag("!")((text) => console.log("@" + text));
      console.log("@still lazy");
      send(undici.novel);
      throw new Error("That is all of this jsdom.");`,
    "a_test.js": `console.log("@file");`,
  });
  const run = await project.rhum(["-A", "--no-check"]);
  red(run, "That is all of this jsdom.");
  assert.deepEqual(run.log, ["still lazy", "undici", "part!"]);
});

projectTest("under Jest, jsdom's complaints are printed as errors", async (project) => {
  project.link({ rhum: { compat: "jest", dom: "jsdom", globals: true } }).write({
    "a.test.js": `it("a", () => {
      const { mock } = jest.spyOn(console, "error").mockImplementation(() => {});
      window.alert("a");
      expect(mock.calls.map(([{ message }]) => message)).toEqual([expect.stringMatching("alert")]);
    });`,
  });
  green(await project.rhum(["-A", "--no-check"]), "1 passed");
});
