// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { replace } from "../../../mod.ts";
import { fakeFetch } from "../../../src/fakes/mod.ts";
import { thrown } from "../../support/checks.ts";

const HOME = "http://localhost/";

Deno.test("only listed origins and patterns reach the real fetch, one hop at a time", async () => {
  const reached = [];
  using _ = replace(globalThis, "fetch", ({ url }, { redirect }) => {
    reached.push([url, redirect]);
    return Promise.resolve(new Response());
  });
  const passThrough = [HOME, /:2\/a$/, new URLPattern({ port: "3" })];
  using fake = fakeFetch({ passThrough }).on("GET", "/routed", 1);
  const listed = [`${HOME}a`, "http://localhost:2/a", "http://localhost:3/", "data:,a"];
  for (const url of [...listed, `${HOME}routed`]) await fetch(url);
  for (const url of ["https://localhost/", "http://localhost:2/b", "http://localhost:4/data:"]) {
    await assert.rejects(fetch(url), /no route matches/);
  }
  assert.deepEqual([reached, fake.requests.length], [listed.map((url) => [url, "manual"]), 7]);
  for (const wrong of ["/a", `${HOME}a`, `${HOME}?a`]) {
    thrown(() => fakeFetch({ passThrough: [wrong] }), "pass an origin");
  }
});

Deno.test("a refusal lists the routes, if there are any", async () => {
  using fake = fakeFetch();
  await assert.rejects(fetch(HOME), /in passThrough\.$/);
  fake.on("put", /a/, 1).on("put", "http://ada@localhost/b#c", 1)
    .on("put", new URLPattern("http://localhost:8/c"), 1);
  const { message } = await fetch(HOME).catch((error) => error);
  assert.deepEqual(message.match(/PUT .*/g), [
    "PUT http://localhost:8/c",
    "PUT http://localhost/b",
    "PUT /a/",
  ]);
  for (const route of [[["GET"], "/", 1], ["G T", "/", 1], ["GET", "/"]]) {
    thrown(() => fake.on(...route), "pass (method, url, reply)");
  }
});

Deno.test("a redirect follows at most 20 hops, and an abort sends no more", async () => {
  const controller = new AbortController();
  using fake = fakeFetch().on("GET", /\d+$/, ({ url }) => {
    const left = Number(url.slice(HOME.length));
    if (left === 99) controller.abort();
    return left === 0 ? "end" : Response.redirect(HOME + (left - 1));
  });
  await assert.rejects(fetch(HOME + 99, controller), { name: "AbortError" });
  await assert.rejects(fetch(HOME + 0, controller), { name: "AbortError" });
  assert.equal(fake.requests.length, 1);
  assert.equal(await (await fetch(HOME + 20)).json(), "end");
  await assert.rejects(fetch(HOME + 21), /more than 20 redirects/);
});

Deno.test("a body skips empty chunks, ends a BYOB read, and passes on its cancelling", async () => {
  const reasons = [];
  const chunks = [new Uint8Array(0), new Uint8Array([1])];
  const cancel = (reason) => void reasons.push(reason);
  using _ = fakeFetch().on("GET", "/", () => new Response(ReadableStream.from(chunks)))
    .on("GET", "/open", () => new Response(new ReadableStream({ cancel })));
  const reader = (await fetch(HOME)).body.getReader({ mode: "byob" });
  assert.deepEqual((await reader.read(new Uint8Array(4))).value, chunks[1]);
  assert.equal((await reader.read(new Uint8Array(4))).done, true);
  await (await fetch(`${HOME}open`)).body.cancel("cancelled");
  const controller = new AbortController();
  const response = await fetch(`${HOME}open`, controller);
  controller.abort("aborted");
  await assert.rejects(response.text(), (reason) => reason === "aborted");
  assert.deepEqual(reasons, ["cancelled", "aborted"]);
});

Deno.test("a fixed reply drains the upload, and a locked one is refused", async () => {
  const locked = new Response("a");
  locked.body.getReader();
  const own = new Response("a", { statusText: "Fine" });
  using _ = fakeFetch().on("POST", "/", own).on("GET", "/", () => locked);
  let left = 9;
  const pull = async (to) => {
    await new Promise((done) => setImmediate(done));
    return --left ? to.enqueue(new Uint8Array(1)) : to.close();
  };
  const response = await fetch(HOME, { method: "POST", body: new ReadableStream({ pull }) });
  assert.deepEqual([left, response.statusText], [0, "Fine"]);
  await assert.rejects(fetch(HOME), /a Response that has been read/);
});

Deno.test("a fetched response is handed over as it is only for its own URL", async () => {
  const fetched = Object.defineProperty(new Response("a"), "url", { value: HOME });
  using _ = fakeFetch().on("GET", /./, () => fetched);
  assert.equal(await fetch(HOME), fetched);
  assert.equal((await fetch(`${HOME}other`)).url, `${HOME}other`);
});
