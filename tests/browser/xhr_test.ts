// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { browserTest } from "../support/browsers.ts";
import { includes } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";
import { serve } from "../support/xhr_scenarios.ts";

const support = (name) => JSON.stringify(import.meta.resolve(`../support/${name}.ts`));

const source = (base) =>
  `import axios from "axios"; import { expect } from "rhum"; import { fakeFetch, fakeTime } from "rhum/fakes";
  import { SCENARIOS, serve, trace } from ${support("xhr_scenarios")};
  const base = "${base}";
  const Early = XMLHttpRequest;
  const served = () => ["GET", "HEAD", "POST", "PUT"].reduce((fake, method) => fake.on(method, /./, serve), fakeFetch());
  const get = (url, Type = XMLHttpRequest) => new Promise((resolve) => {
    const xhr = new Type(); xhr.open("GET", url); xhr.onloadend = () => resolve(xhr); xhr.send();
  });
  it("answers axios", async () => {
    const fake = fakeFetch().on("POST", "/users?a=1", async (request) => ({ got: await request.json() }))
      .on("GET", "/down", new Error("down")).on("GET", "/gone", new Response("", { status: 410 }));
    const client = axios.create({ adapter: "xhr" });
    expect((await client.post("/users", { id: 1 }, { params: { a: 1 } })).data).toEqual({ got: { id: 1 } });
    expect(await fake.requests[0].text()).toBe('{"id":1}');
    await expect(client.get("/down")).rejects.toMatchObject({ code: "ERR_NETWORK" });
    await expect(client.get("/gone")).rejects.toMatchObject({ status: 410 });
  });
  it("reaches a class taken earlier", async () => {
    fakeFetch().on("GET", "/a", 1);
    expect((await get("/a", Early)).responseText).toBe("1");
  });
  it("times out in fake time", () => {
    const [time] = [fakeTime(), served()];
    const xhr = new XMLHttpRequest(); xhr.open("GET", "/slow"); xhr.timeout = 5000; xhr.send();
    time.tick(4999); expect(xhr.readyState).toBe(1);
    time.tick(1); expect(xhr.readyState).toBe(4);
  });
  it("leaves a test's own double alone", () => {
    const Double = globalThis.XMLHttpRequest = class { send() { return "own"; } };
    try { fakeFetch(); } finally { globalThis.XMLHttpRequest = Early; }
    expect(new Double().send()).toBe("own");
  });
  it("passes through", async () => {
    const fake = fakeFetch({ passThrough: [base] });
    expect([(await get(base + "/json")).status, fake.requests.length]).toEqual([200, 1]);
  });
  it("!has no route", async () => { fakeFetch(); await get(base + "/leak"); });
  it("!is synchronous", () => {
    served(); const xhr = new XMLHttpRequest(); xhr.open("GET", base + "/leak", false);
    try { xhr.send(); } catch {}
  });
  it("!was opened early", () => {
    const xhr = new XMLHttpRequest(); xhr.open("GET", base + "/leak"); fakeFetch(); xhr.send();
  });`;

const IN_PAGE = `
  for (const [name, scenario] of Object.entries(SCENARIOS)) it("as the real one: " + name, async () => {
    const real = await trace(base, scenario);
    const fake = served();
    expect(await trace(base, scenario)).toEqual(real);
    expect(fake.requests).not.toHaveLength(0);
  });
  it("routes a beacon", async () => {
    const fake = fakeFetch().on("POST", "/log", {});
    expect(navigator.sendBeacon("/log", "bye")).toBe(true);
    expect(await fake.requests[0].text()).toBe("bye");
  });
  it("!has no route for a beacon", () => { fakeFetch(); navigator.sendBeacon(base + "/leak"); });`;

/** Runs a file beside a real server. Just the cases whose names start with "!" must fail. */
async function check(run) {
  const paths = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    paths.push(new URL(request.url).pathname);
    return serve(request);
  });
  const result = await run(source(`http://127.0.0.1:${server.addr.port}`))
    .finally(() => server.shutdown());
  const wrong = result.results.filter((line) => line.startsWith("!") !== line.endsWith("FAILED"));
  assert.deepEqual(wrong, [], result.all);
  includes(result.all, "/leak: no route matches", "is synchronous, and", "opened before the fake");
  assert.ok(paths.includes("/json") && !paths.includes("/leak"), paths.join());
}

browserTest(
  "routes answer XMLHttpRequest as a server would",
  (project, run) =>
    check((text) => (project.specs({ "xhr_test.browser.ts": text + IN_PAGE }), run())),
);

for (const dom of ["jsdom", "happy-dom"]) {
  projectTest(
    `routes answer ${dom}'s XMLHttpRequest`,
    (project) =>
      check((text) =>
        project.specs({ "xhr_test.ts": text }).link({ rhum: { dom } })
          .rhum(["-A", "--no-check", "--flat"])
      ),
  );
}
