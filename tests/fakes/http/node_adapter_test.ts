// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { replace } from "../../../mod.ts";
import { socketPair } from "../../../src/fakes/http/sockets.ts";
import { fakeFetch, fakeTime } from "../../../src/fakes/mod.ts";

const HOME = "http://localhost/";
const responseTo = async (request) => (await once(request, "response"))[0];
const turn = () => new Promise((done) => setImmediate(done));

Deno.test("a request's options give the URL that is routed", async () => {
  using _ = fakeFetch({ node: true }).on("GET", /./, ({ url }) => new Response(url));
  for (
    const [options, url] of [
      [{}, HOME],
      [{ host: "::1", port: 8, path: "/a?b" }, "http://[::1]:8/a?b"],
      [{ host: "[::1]", port: 8 }, "http://[::1]:8/"],
      [{ socketPath: "rhum.sock", port: 8, path: "/a" }, `${HOME}a`],
      [{ path: "*" }, `${HOME}*`],
      [{ port: 8, path: "HTTPS://ada:secret@localhost:9/a" }, "https://localhost:9/a"],
      [{ setHost: false, headers: { Expect: "odd", Big: "a".repeat(20_000) } }, HOME],
    ]
  ) assert.equal(await text(await responseTo(http.get(options))), url);
});

Deno.test("a socket connects as a real one does, and is closed after its request", async () => {
  using _ = fakeFetch({ node: true }).on("GET", "/", new Response("a", { statusText: "Fine" }));
  for (const [client, port, last] of [[http, 80, []], [https, 443, ["secureConnect"]]]) {
    const request = client.get({});
    const events = [];
    request.on("socket", (socket) => {
      events.push(socket.connecting);
      for (const name of ["lookup", "connect", "ready", "secureConnect"]) {
        socket.on(name, () => events.push(name));
      }
    });
    const response = await responseTo(request);
    const { socket, statusMessage, headers } = response;
    assert.deepEqual([await text(response), statusMessage, headers.date], ["a", "Fine", undefined]);
    assert.deepEqual(events, [true, "lookup", "connect", "ready", ...last]);
    await turn();
    assert.deepEqual(
      [socket.connecting, socket.remotePort, socket.authorized, socket.destroyed],
      [false, port, client === https || undefined, true],
    );
  }
});

Deno.test("sockets count bytes, time out only when idle, and end each other", async () => {
  using time = fakeTime(0);
  const [client, server] = socketPair(new URL(HOME));
  const timeouts = [];
  const listener = () => timeouts.push(time.now);
  client.setTimeout(5).setTimeout(10, listener);
  time.tick(6);
  await new Promise((done) => server.write("abc", done));
  time.tick(100);
  assert.deepEqual([timeouts, client.bytesRead, server.bytesWritten], [[16], 3, 3]);
  client.setTimeout(10, listener).setTimeout(0, listener);
  assert.deepEqual([time.timerCount, client.listenerCount("timeout")], [0, 0]);
  client.setTimeout(10).destroy();
  assert.equal(time.timerCount, 0);
  client.setTimeout(10);
  assert.equal(time.timerCount, 0);
  await once(server.resume(), "close");
  const [first, second] = socketPair(new URL(HOME));
  first.resume().end("bye");
  second.resume();
  await Promise.all([once(first, "close"), once(second, "close")]);
});

Deno.test("a route's signal aborts only if the client leaves early", async () => {
  const signals = [];
  using _ = fakeFetch({ node: true }).on("GET", /./, ({ url, signal }) => {
    signals.push(signal);
    return new Response(url === HOME ? "whole" : new ReadableStream());
  });
  await text(await responseTo(http.get(HOME)));
  (await responseTo(http.get(`${HOME}endless`))).destroy();
  await once(signals[1], "abort");
  assert.equal(signals[0].aborted, false);
});

Deno.test("a GET has a body only if it sends one, and a HEAD reads none", async () => {
  const unread = new ReadableStream({ pull: () => assert.fail("read") }, { highWaterMark: 0 });
  using fake = fakeFetch({ node: true }).on("GET", "/", 1).on("POST", "/", 1)
    .on("HEAD", "/", () => new Response(unread));
  for (const method of ["GET", "POST", "HEAD"]) {
    await text(await responseTo(http.get(HOME, { method, headers: { "Content-Length": 0 } })));
  }
  assert.deepEqual(fake.requests.map(({ body }) => body !== null), [false, true, false]);
});

Deno.test("an upload that is cut off fails its record, and is no misuse", async () => {
  using fake = fakeFetch({ node: true }).on("POST", "/", () => new Response(new ReadableStream()));
  const request = http.request(HOME, { method: "POST" });
  request.write("part");
  (await responseTo(request)).destroy();
  await assert.rejects(fake.requests[0].text(), { code: "ECONNRESET" });
});

Deno.test("only a listed origin with no route reaches the agent, and is recorded once", async () => {
  // No request gets a real socket, even if the guard is broken.
  const reached = [];
  using _ = replace(http.Agent.prototype, "addRequest", ({ path }) => void reached.push(path));
  using fake = fakeFetch({ node: true, passThrough: [HOME, "https://localhost:9"] })
    .on("GET", "/routed", 1);
  http.get(`${HOME}listed`);
  http.get(HOME, { method: "CONNECT", path: "localhost:9" });
  await text(await responseTo(http.get(`${HOME}routed`)));
  for (const options of [{ port: 9 }, { method: "CONNECT", path: "localhost:8" }]) {
    assert.match((await once(http.get(options), "error"))[0].message, /no route matches/);
  }
  assert.deepEqual([reached, fake.requests.length], [["/listed", "localhost:9"], 5]);
});

Deno.test("a refused CONNECT has its route's headers and body", async () => {
  const reply = new Response("why", { status: 407, headers: { A: "1" } });
  using _ = fakeFetch({ node: true }).on("CONNECT", /./, reply);
  const request = http.get(HOME, { method: "CONNECT", path: "localhost:1" });
  const [{ statusMessage, headers }, socket, head] = await once(request, "connect");
  assert.deepEqual(
    [statusMessage, headers.a, head + await text(socket)],
    ["Proxy Authentication Required", "1", "why"],
  );
});

Deno.test("what is sent along with a CONNECT goes through its tunnel", async () => {
  using _ = fakeFetch({ node: true }).on("CONNECT", /./, new Response()).on("GET", "/in", 7);
  const request = http.request(HOME, { method: "CONNECT", path: "localhost:1" });
  request.end("GET /in HTTP/1.1\r\nConnection: close\r\n\r\n");
  const [, socket, head] = await once(request, "connect");
  assert.match(head + await text(socket), /^HTTP\/1.1 200 OK[^]*\r\n7/);
});

Deno.test("a body's chunks may be text, and nothing else but bytes", async () => {
  const body = (chunk) => () => new Response(ReadableStream.from([chunk]));
  using _ = fakeFetch({ node: true }).on("GET", "/", body("a")).on("GET", "/bad", body(7));
  assert.equal(await text(await responseTo(http.get(HOME))), "a");
  assert.match((await once(http.get(`${HOME}bad`), "error"))[0].message, /Cannot send 7/);
  await assert.rejects((await fetch(`${HOME}bad`)).text(), /Cannot send 7/);
});

Deno.test("a request keeps its own agent, under two fakes too", async () => {
  const reached = [];
  using _outer = fakeFetch({ node: true }).on("GET", "/outer", 1);
  using _inner = fakeFetch({ node: true, passThrough: [HOME] }).on("GET", "/inner", 2);
  const connector = { addRequest: ({ path }) => reached.push(path), createSocket() {} };
  for (const [path, reply] of [["outer", "1"], ["inner", "2"]]) {
    const request = http.get(HOME + path, { agent: connector });
    assert.equal(Object.keys(request).includes("agent") && request.agent, connector);
    assert.deepEqual([reached, await text(await responseTo(request))], [[], reply]);
  }
  const request = http.get(`${HOME}inner`);
  assert.equal(Object.keys(request).includes("agent") && request.agent, http.globalAgent);
  await text(await responseTo(request));
});

Deno.test("a request that an agent hands on to another is recorded once", () => {
  const reached = [];
  using _ = replace(http.Agent.prototype, "addRequest", ({ path }) => void reached.push(path));
  using fake = fakeFetch({ node: true, passThrough: [HOME] });
  const addRequest = (request, options) => http.globalAgent.addRequest(request, options);
  http.get(HOME, { agent: { addRequest, createSocket() {} } });
  assert.deepEqual([reached, fake.requests.length], [["/"], 1]);
});

Deno.test("an agent of the user's own times out without a listener on the request", async () => {
  using time = fakeTime(0);
  using _ = fakeFetch({ node: true }).on("GET", "/", () => new Promise(() => {}));
  const request = http.get(HOME, { agent: new http.Agent({ timeout: 10 }) });
  await time.tickAsync(0);
  assert.equal(time.timerCount, 1);
  await once(request.destroy(), "error");
});
