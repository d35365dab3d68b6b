// @ts-nocheck: these tests are untyped.
// What only node:http can do is tried on a real server and on the fake.

import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import * as fc from "fast-check";
import { fakeFetch, fakeTime } from "../../../src/fakes/mod.ts";
import { projectTest } from "../../support/project.ts";

async function listen(handler) {
  const server = http.createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  return Object.assign(server, {
    url: `http://127.0.0.1:${server.address().port}/`,
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  });
}

const echo = async (incoming, outgoing) =>
  outgoing.setHeader("X-Got", `${incoming.method} ${(await text(incoming)).length}`).end();
const never = () => new Promise(() => {});

projectTest("each method arrives with its body, however that is framed", async () => {
  using server = await listen(echo);
  const scenario = fc.record({
    method: fc.constantFrom("GET", "HEAD", "TRACE", "DELETE", "OPTIONS", "POST", "PROPFIND"),
    body: fc.constantFrom(0, 1, 300_000).map((size) => "a".repeat(size)),
    isChunked: fc.boolean(),
    waits: fc.boolean(),
  });
  const property = fc.asyncProperty(scenario, async ({ method, body, isChunked, waits }) => {
    const headers = isChunked
      ? { "Transfer-Encoding": "chunked" }
      : { "Content-Length": body.length };
    if (waits) headers.Expect = "100-continue";
    const send = async () => {
      const request = http.request(server.url, { method, headers, agent: false });
      if (waits) request.on("continue", () => request.end(body));
      else request.end(body);
      const [response] = await once(request, "response");
      return [response.socket.remotePort, response.headers["x-got"], await text(response)];
    };
    const real = await send();
    using fake = fakeFetch({ node: true }).on(method, "/", async (request) =>
      new Response(null, {
        headers: { "X-Got": `${request.method} ${(await request.text()).length}` },
      }));
    assert.deepEqual(await send(), real);
    assert.deepEqual([fake.requests[0].method, await fake.requests[0].text()], [method, body]);
  });
  await fc.assert(property, { seed: 14, numRuns: 60 });
});

Deno.test("a large body that the route leaves unread is recorded whole", async () => {
  using fake = fakeFetch({ node: true }).on("POST", "/", () => 1);
  const request = http.request("http://localhost/", { method: "POST" });
  for (let i = 0; i < 20; i++) request.write("a".repeat(100_000));
  request.end().on("response", (response) => response.resume());
  await once(request, "close");
  assert.equal((await fake.requests[0].text()).length, 2_000_000);
});

projectTest("each way to set a timeout emits it, and ends nothing", async () => {
  using server = await listen(never);
  const ways = [
    () => http.get(server.url, { timeout: 10 }),
    () => http.get(server.url, { timeout: 10, agent: false }),
    () => http.get(server.url, { agent: new http.Agent({ timeout: 10 }) }),
    () => http.get(server.url, { timeout: 10, agent: new http.Agent({ timeout: 60_000 }) }),
    () => http.get(server.url, { timeout: 60_000 }).setTimeout(10),
  ];
  const observe = () =>
    Promise.all(ways.map(async (start) => {
      const request = start();
      await once(request, "timeout");
      const { destroyed } = request;
      const [{ code }] = await once(request.destroy(), "error");
      return [destroyed, code];
    }));
  const real = await observe();
  using _ = fakeFetch({ node: true }).on("GET", "/", never);
  assert.deepEqual(await observe(), real);
});

Deno.test("timeouts run on a fake clock, and the default one only for a listener", async () => {
  using time = fakeTime(0);
  using _ = fakeFetch({ node: true }).on("GET", "/", never);
  const seen = [];
  const get = (options) => http.get("http://localhost/", options).on("error", () => {});
  const heard = [{ timeout: 100 }, {}, { timeout: 0 }]
    .map((options) => get(options).on("timeout", () => seen.push(time.now)));
  const requests = [...heard, get({})];
  await time.tickAsync(0);
  assert.equal(time.timerCount, 2);
  await time.runAllAsync();
  assert.deepEqual(seen, [100, 5000]);
  await Promise.all(requests.map((request) => once(request.destroy(), "error")));
});

Deno.test("a CONNECT gets its route's answer, and its tunnel leads to the routes", async () => {
  using fake = fakeFetch({ node: true })
    .on("CONNECT", "http://localhost:1", new Response())
    .on("CONNECT", "http://localhost:2", new Response(null, { status: 407 }))
    .on("GET", "http://localhost:1/in", "inside");
  const open = (path) =>
    once(http.get("http://localhost:3", { method: "CONNECT", path }), "connect");
  const [refused, closed] = await open("localhost:2");
  assert.equal(refused.statusCode, 407);
  closed.destroy();
  const [, socket] = await open("localhost:1");
  const inner = http.get("http://localhost:1/in", { createConnection: () => socket });
  assert.equal(await text((await once(inner, "response"))[0]), '"inside"');
  assert.deepEqual(fake.requests.map(({ method }) => method), ["CONNECT", "CONNECT", "GET"]);
  const [, secure] = await open("localhost:1");
  secure.write(new Uint8Array([0x16, 3, 1]));
  assert.match((await once(secure, "error"))[0].message, /TLS inside a CONNECT tunnel/);
});

projectTest("an agent of any class is faked, or used if its request is let through", async () => {
  using server = await listen(echo);
  const inner = new http.Agent();
  const addRequest = (request, options) =>
    inner.addRequest(request.setHeader("X-Agent", "used"), options);
  const send = async (path, agent) => {
    const request = http.get(server.url + path, { agent });
    assert.equal(request.agent, agent);
    await text((await once(request, "response"))[0]);
    return request.getHeader("X-Agent");
  };
  {
    using fake = fakeFetch({ node: true, passThrough: [server.url] }).on("GET", "/fake", 1);
    const connector = { addRequest, createSocket() {} };
    assert.equal(await send("fake", connector), undefined);
    assert.equal(await send("real", connector), "used");
    assert.equal(await send("fake", { addRequest }), "used");
    assert.equal(fake.requests.length, 3);
  }
  assert.ok(!("agent" in http.ClientRequest.prototype));
});
