// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { fakeFetch } from "../../../src/fakes/mod.ts";
import { logged, red, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const bytes = (text) => new TextEncoder().encode(text);
let slow;

async function handle(request) {
  const [, name, status] = new URL(request.url).pathname.split("/");
  if (name === "slow") return await slow.promise;
  if (name === "status") return new Response(null, { status: +status, headers: { "X-A": "1" } });
  if (name === "move") {
    return new Response(null, { status: +status, headers: { Location: "/echo" } });
  }
  if (name === "loop") return Response.redirect(request.url);
  if (name === "drip") {
    return new Response(new ReadableStream({ start: (c) => c.enqueue(bytes("first")) }));
  }
  return Response.json([request.method, request.headers.get("X-B"), await request.text()]);
}

async function behaves(base) {
  slow = Promise.withResolvers();
  const missing = await fetch(`${base}/status/404#part`);
  assert.deepEqual(
    [
      missing.ok,
      missing.status,
      missing.statusText,
      missing.headers.get("x-a"),
      missing.url,
      missing.type,
    ],
    [false, 404, "Not Found", "1", `${base}/status/404`, "basic"],
  );
  assert.deepEqual([missing.clone().url, await missing.text()], [missing.url, ""]);

  const echo = async (...args) => await (await fetch(...args)).json();
  const post = { method: "POST", headers: { "X-B": "2" }, body: "text" };
  assert.deepEqual(await echo(new URL("/echo", base)), ["GET", null, ""]);
  const request = new Request(`${base}/echo`, post);
  assert.deepEqual([await echo(request, { method: "PUT" }), request.bodyUsed], [[
    "PUT",
    "2",
    "text",
  ], true]);
  const body = ReadableStream.from([bytes("a"), bytes("b")]);
  assert.deepEqual(await echo(`${base}/echo`, { method: "POST", body }), ["POST", null, "ab"]);
  assert.equal(await (await fetch(`${base}/echo`, { method: "HEAD" })).text(), "");
  await assert.rejects(fetch("not a url"), TypeError);

  assert.deepEqual(await echo(`${base}/move/302`, post), ["GET", "2", ""]);
  assert.deepEqual(await echo(`${base}/move/307`, post), ["POST", "2", "text"]);
  for (const [redirect, status] of [["follow", 200], ["manual", 301]]) {
    const response = await fetch(`${base}/move/301`, { redirect });
    assert.deepEqual([response.status, response.redirected], [status, status === 200]);
    await response.body?.cancel();
  }
  await assert.rejects(fetch(`${base}/move/301`, { redirect: "error" }), TypeError);
  await assert.rejects(fetch(`${base}/loop`), TypeError);

  await assert.rejects(
    fetch(`${base}/echo`, { signal: AbortSignal.abort("early") }),
    (e) => e === "early",
  );
  await assert.rejects(fetch(`${base}/slow`, { signal: AbortSignal.timeout(50) }), {
    name: "TimeoutError",
  });
  const controller = new AbortController();
  const reader = (await fetch(`${base}/drip`, { signal: controller.signal })).body.getReader();
  assert.deepEqual((await reader.read()).value, bytes("first"));
  controller.abort();
  await assert.rejects(reader.read(), { name: "AbortError" });
}

projectTest("the real fetch behaves so", async () => {
  const stop = new AbortController();
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, signal: stop.signal, onListen() {} },
    handle,
  );
  try {
    await behaves(`http://127.0.0.1:${server.addr.port}`);
  } finally {
    slow.resolve(new Response());
    stop.abort();
    await server.finished;
  }
});

Deno.test("the fake fetch behaves the same", async () => {
  using fake = fakeFetch();
  for (const method of ["GET", "POST", "PUT", "HEAD"]) fake.on(method, /./, handle);
  await behaves("http://127.0.0.1:1");
});

Deno.test("routes match by URL, path or pattern, and each call gets a fresh body", async () => {
  const error = new TypeError("offline");
  using fake = fakeFetch()
    .on("get", "http://localhost", new Response("root"))
    .on("GET", "/a+b?q=1", { path: true })
    .on("GET", /\/a/g, "old")
    .on("GET", /\/a/g, "pattern")
    .on("POST", new URLPattern({ pathname: "/users/:id" }), null)
    .on("GET", new URL("http://localhost/down"), error)
    .on("GET", "/gone", Response.error());
  const text = async (path, init) => await (await fetch(`http://localhost${path}`, init)).text();
  await (await fetch("http://localhost/")).body.cancel();
  assert.deepEqual(
    [
      await text("/"),
      await text(""),
      await text("/a+b?q=1"),
      await text("/aab"),
      await text("/aab"),
    ],
    ["root", "root", '{"path":true}', '"pattern"', '"pattern"'],
  );
  assert.equal(await text("/users/1", { method: "POST", body: "sent" }), "null");
  assert.equal(await fake.requests.at(-1).text(), "sent");
  await assert.rejects(text("/down"), (thrown) => thrown === error);
  await assert.rejects(text("/gone"), TypeError);
  const once = new Response("once");
  fake.on("GET", "/once", () => once);
  assert.equal(await text("/once"), "once");
  await assert.rejects(text("/once"), /has been read. Return a new Response/);
  await assert.rejects(
    text("/users/1"),
    /GET http:\/\/localhost\/users\/1: no route[^]*POST \*.*\/users\/:id/,
  );
  assert.equal(await (await fetch("data:,local")).text(), "local");
  thrown(() => fake.on("/a", {}), "pass (method, url, reply)");
  thrown(() => fake.on("GET", "users", {}), "a whole URL");
});

projectTest(
  "an unmatched request is never sent, and fails its case even if swallowed",
  async (project) => {
    const run = await project.runPlan(
      `import { fakeFetch } from "rhum/fakes";
    testSuite("A", () => {
      let fake, url;
      beforeAll(() => {
        const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, fail("reached"));
        Rhum.defer(() => server.shutdown());
        url = "http://127.0.0.1:" + server.addr.port;
        fake = fakeFetch().on("GET", "/empty", () => {});
      });
      testCase("own route", () => { fake.on("GET", url, {}); return fetch(url); });
      testCase("swallows", () => fetch(url).catch(say("caught")));
      testCase("no reply", () => fetch(url + "/empty").catch(say("caught")));
    }); Rhum.run();`,
      "--allow-net=127.0.0.1",
    );
    red(
      run,
      "1 passed | 2 failed",
      "no route matches",
      "1: GET /empty",
      "a_test.ts:11:34",
      "returned nothing",
    );
    logged(run, "caught caught");
  },
);

Deno.test("a redirect to another origin drops credentials, and a spent reply is refused", async () => {
  using fake = fakeFetch()
    .on("GET", "/away", Response.redirect("http://127.0.0.1:2/there"))
    .on("GET", "/there", ({ headers }) => [...headers.keys()]);
  const response = await fetch("http://127.0.0.1:1/away", {
    headers: { Authorization: "a", B: "b" },
  });
  assert.deepEqual(await response.json(), ["b"]);
  thrown(() => fake.on("GET", "/", response), "has been read");
});

Deno.test("a query matches however it is encoded, and the list of routes shows a pattern's", async () => {
  using _ = fakeFetch()
    .on("GET", "/q?a=1&s=x y", 1)
    .on("GET", "/q?b=1&a=2", 2)
    .on("GET", "/q?a=2&b=1", 3)
    .on("GET", "/q?n=1&n=2", 4)
    .on("GET", new URLPattern({ pathname: "/p", search: "id=:id" }), 5);
  const get = async (query) => await (await fetch(`http://localhost/q?${query}`)).json();
  assert.deepEqual([await get("s=x+y&a=1"), await get("b=1&a=2")], [1, 2]);
  await assert.rejects(get("n=2&n=1"), /passThrough[^]*\/p\?id=:id/);
});
