// @ts-nocheck: these tests are untyped.
// Generated requests go to one handler, through a real server and through the fake.

import assert from "node:assert/strict";
import http from "node:http";
import { brotliCompressSync, constants, deflateSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { fakeFetch } from "../../../src/fakes/mod.ts";
import { thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const SENT = [
  "Authorization",
  "Proxy-Authorization",
  "Cookie",
  "Content-Type",
  "Content-Language",
  "X-A",
];
// The default quality costs more than the rest of a request.
const brotli = (text) =>
  brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 0 } });
const ENCODERS = { gzip: gzipSync, br: brotli, deflate: deflateSync, identity: String };

/** The query says how to answer. `then` is the query of the next hop. */
async function handle(request) {
  const query = Object.fromEntries(new URL(request.url).searchParams);
  const { status = 200, location, encoding, isEmpty } = JSON.parse(query.plan);
  const echo = JSON.stringify([
    request.method,
    SENT.map((name) => request.headers.get(name)),
    await request.text(),
  ]);
  const headers = new Headers([["Set-Cookie", "a=1"], ["Set-Cookie", "b=2"]]);
  if (location !== undefined) headers.set("Location", location);
  if (isEmpty || [204, 205, 304].includes(status)) return new Response(null, { status, headers });
  if (encoding) headers.set("Content-Encoding", encoding);
  return new Response(ENCODERS[encoding ?? "identity"](echo), { status, headers });
}

const serve = (handler = handle) =>
  Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
const originOf = (server) => `http://127.0.0.1:${server.addr.port}`;
const pathOf = (plan) => `/?plan=${encodeURIComponent(JSON.stringify(plan))}`;

function fakeAll(options) {
  const fake = fakeFetch(options);
  for (const method of ["GET", "HEAD", "POST", "PUT", "DELETE"]) fake.on(method, /./, handle);
  return fake;
}

function plans(origins) {
  return fc.letrec((tie) => ({
    plan: fc.oneof(
      { maxDepth: 2 },
      fc.record({
        status: fc.oneof(fc.constantFrom(200, 204, 304, 404), fc.integer({ min: 200, max: 599 })),
        encoding: fc.option(fc.constantFrom(...Object.keys(ENCODERS)), { nil: undefined, freq: 2 }),
        isEmpty: fc.boolean(),
      }),
      fc.record({
        status: fc.constantFrom(300, 301, 302, 303, 307, 308),
        location: fc.oneof(
          {
            weight: 6,
            arbitrary: fc.tuple(fc.constantFrom("", ...origins), tie("plan")).map(([o, p]) =>
              `${o}${pathOf(p)}#end`
            ),
          },
          fc.constantFrom(undefined, "", import.meta.url, "data:,x", "http://["),
        ),
      }),
    ),
  })).plan;
}

async function observe({ url, method, body, redirect, asRequest, range }) {
  const headers = Object.fromEntries(
    SENT.slice(url.includes("@") ? 1 : 0).map((name) => [name, "v"]),
  );
  const init = { method, redirect, headers: range ? { ...headers, Range: "bytes=0-" } : headers };
  if (/^P/.test(method)) init.body = body === "stream" ? new Blob(["streamed"]).stream() : body;
  try {
    const response = await (asRequest ? fetch(new Request(url, init)) : fetch(url, init));
    const { status, statusText, redirected, type } = response;
    for (const each of [response, response.clone()]) {
      assert.throws(() => each.headers.set("x", "1"), TypeError);
    }
    const shown = ["Content-Encoding", "Location"].map((name) => response.headers.get(name));
    const reason = statusText === "<none>" ? "" : statusText;
    const facts = [
      status,
      reason,
      redirected,
      type,
      response.url,
      shown,
      response.headers.getSetCookie(),
    ];
    return [...facts, response.body === null, await response.text()];
  } catch (error) {
    if (error.name === "AssertionError") throw error;
    return error.name;
  }
}

projectTest("the fake fetch gives what the real one does", async () => {
  await using one = serve();
  await using two = serve();
  const origins = [one, two].map(originOf);
  const starts = [
    origins[0],
    origins[0],
    origins[0].replace("//", "//ada:p%40ss@"),
    "localhost:8000",
  ];
  const scenario = fc.record({
    url: fc.tuple(fc.constantFrom(...starts), plans(origins)).map(([origin, plan]) =>
      origin + pathOf(plan)
    ),
    method: fc.constantFrom("GET", "HEAD", "POST", "PUT", "DELETE"),
    body: fc.constantFrom("text", "stream", null),
    redirect: fc.constantFrom("follow", "follow", "follow", "manual", "error"),
    asRequest: fc.boolean(),
    range: fc.nat(5).map((n) => n === 5),
  });
  const property = fc.asyncProperty(scenario, async (given) => {
    const real = await observe(given);
    using _ = fakeAll();
    assert.deepEqual(await observe(given), real);
  });
  await fc.assert(property, { seed: 12, numRuns: 1000 });
});

function viaNode(url, options, body) {
  return new Promise((resolve) => {
    const request = http.request(url, options, async (response) => {
      const bytes = await new Blob(await Array.fromAsync(response)).bytes();
      const { location, "set-cookie": cookies, "content-encoding": encoding } = response.headers;
      resolve([response.statusCode, location, cookies, encoding, bytes, response.complete]);
    });
    request.on("error", ({ name }) => resolve(name)).end(body);
  });
}

projectTest(
  "node:http gets the same, with a keep-alive agent before, during and after",
  async () => {
    let served = 0;
    await using server = serve((request) => (served++, handle(request)));
    const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
    const scenario = fc.tuple(
      plans([]),
      fc.constantFrom("GET", "HEAD", "POST"),
      fc.constantFrom(agent, false, undefined),
    );
    let runs = 0;
    const property = fc.asyncProperty(scenario, async ([plan, method, agent]) => {
      const send = () =>
        viaNode(
          originOf(server) + pathOf(plan),
          { method, agent, headers: { "X-A": "1" } },
          method === "POST" ? "é".repeat(40_000) : undefined,
        );
      const real = await send();
      using _ = fakeAll({ node: true });
      assert.deepEqual(await send(), real);
      assert.equal(served, ++runs);
    });
    await fc.assert(property, { seed: 13, numRuns: 150 });
    for (const each of [agent, http.globalAgent]) each.destroy();
  },
);

projectTest("only what passThrough lists reaches a real server, at each hop", async () => {
  await using open = serve();
  await using closed = serve(() => assert.fail("It was reached"));
  const [there, elsewhere] = [open, closed].map(originOf);
  {
    using _ = fakeFetch();
    assert.equal((await viaNode(there + pathOf({}), { agent: false }))[0], 200);
  }
  using fake = fakeFetch({ node: true, passThrough: [there] }).on("GET", "/routed", "fake");
  const moved = { status: 307, location: pathOf({ encoding: "gzip" }) };
  const response = await fetch(there + pathOf(moved), { method: "POST", body: "sent" });
  assert.deepEqual([response.redirected, (await response.json())[2]], [true, "sent"]);
  assert.equal(await (await fetch(`${there}/routed`)).json(), "fake");
  await assert.rejects(fetch(there + pathOf({ status: 302, location: elsewhere })), /passThrough/);
  assert.equal((await viaNode(there + pathOf({}), { agent: false }))[0], 200);
  assert.equal(await viaNode(elsewhere, {}), "MockError");
  assert.equal(fake.requests.length, 7);
  thrown(() => fakeFetch({ passThrough: ["localhost:80"] }), "pass an origin");
});
