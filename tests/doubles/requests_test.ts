// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { Rhum } from "../../mod.ts";
import { thrown } from "../support/checks.ts";

const { mocks } = Rhum;
const form = new FormData();
form.set("name", "é");

async function readAll(body) {
  const bytes = [];
  const buffer = new Uint8Array(3);
  for (let n; (n = await body.read(buffer)) !== null;) bytes.push(...buffer.subarray(0, n));
  return new Uint8Array(bytes);
}

Deno.test("Request is a real one, with JSON, forms and lengths in bytes", async () => {
  const json = mocks.Request("/a?b=1", "patch", { body: { é: 1 }, headers: { "X-A": "1" } });
  assert.deepEqual([json.url, json.method], ["http://localhost/a?b=1", "PATCH"]);
  assert.deepEqual(Object.fromEntries(json.headers), {
    "content-length": "8",
    "content-type": "application/json",
    "x-a": "1",
  });
  assert.deepEqual(await json.json(), { é: 1 });
  assert.equal((await mocks.Request("/", "POST", { body: form }).formData()).get("name"), "é");

  const bodies = ["é", "", new Uint16Array(2), new Blob(["abc"]), form, new ReadableStream(), null];
  assert.deepEqual(
    bodies.map((body) => mocks.Request("/", "POST", { body }).headers.get("Content-Length")),
    ["2", "0", "4", "3", null, null, null],
  );
  assert.equal(mocks.Request("https://localhost:8/x").url, "https://localhost:8/x");
  thrown(() => mocks.Request("/", "GET", { body: "a" }), "ServerRequest()");
  thrown(() => mocks.Request("/", "POST", { body: new Map() }), "Pass text");
});

Deno.test("ServerRequest has the older shape, and any method may have a body", async () => {
  const request = mocks.ServerRequest("/a", "get", { body: "héllo" });
  assert.deepEqual([request.url, request.method, request.contentLength], ["/a", "get", 6]);
  assert.equal(new TextDecoder().decode(await readAll(request.body)), "héllo");
  const response = { status: 200 };
  assert.equal(request.respond(response), response);
  assert.deepEqual(request.respond.mock.calls, [[response]]);

  const empty = mocks.ServerRequest("/");
  assert.deepEqual([empty.contentLength, (await readAll(empty.body)).length], [null, 0]);
  const buffer = { length: 4, read: () => Promise.resolve(null) };
  const old = mocks.ServerRequest("/", "post", { body: buffer });
  assert.ok(old.body === buffer && old.headers.get("Content-Length") === "4");

  const { body, headers, contentLength } = mocks.ServerRequest("/", "post", { body: form });
  const parsed = await new Response(await readAll(body), { headers }).formData();
  assert.deepEqual([parsed.get("name"), contentLength], ["é", null]);
});

Deno.test("headers follow from each kind of body, unless they are given", () => {
  const given = { "Content-Type": "a/b", "Content-Length": "9" };
  const table = [
    [{}, null, null],
    [{ body: null }, null, null],
    [{ body: "é" }, null, 2],
    [{ body: [1] }, "application/json", 3],
    [{ body: [1], headers: given }, "a/b", 9],
    [{ body: new URLSearchParams("a=1") }, "application/x-www-form-urlencoded;charset=UTF-8", 3],
    [{ body: new Blob(["ab"], { type: "c/d" }) }, "c/d", 2],
    [{ body: new ArrayBuffer(4) }, null, 4],
    [{ body: new Uint16Array(4) }, null, 8],
    [{ body: new ReadableStream() }, null, null],
    [{ body: { read() {}, length: 5 } }, null, 5],
    [{ body: { read() {} } }, null, null],
  ];
  for (const [options, ...expected] of table) {
    const { headers, contentLength } = Rhum.mocks.ServerRequest("/", "post", options);
    assert.deepEqual([headers.get("Content-Type"), contentLength], expected, Deno.inspect(options));
  }
  assert.equal(Rhum.mocks.Request("/", "head", { body: null }).method, "HEAD");
  assert.throws(() => Rhum.mocks.Request("/", "head", { body: "" }), /a HEAD Request/);
  assert.throws(() => Rhum.mocks.Request("/", "put", { body: { read() {} } }), /a PUT Request/);
});
