// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { fakeFetch } from "../../../src/fakes/mod.ts";
import { green, includes, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const IMPORTS = `import http from "node:http"; import { expect } from "rhum";
  import { fakeFetch } from "rhum/fakes"; const ignore = () => {}; const url = "http://localhost/";
  const route = (reply) => fakeFetch({ node: true }).on("GET", "/", reply);
  const get = () => http.get(url, (response) => response.resume()).on("error", ignore);
  const stream = (source) => () => new Response(new ReadableStream(source));`;
const FLAGS = ["--allow-env", "--allow-read", "--allow-sys"];

projectTest("a call that is neither awaited nor heeded fails its own case", async (project) => {
  const cases = [
    [`fakeFetch({ node: true }); get()`, "GET http://localhost/: no route"],
    [`fakeFetch({ node: true }); http.get(url + "bare")`, "bare: no route"],
    [`fakeFetch({ node: true }); axios(url + "axios").catch(ignore)`, "axios: no route"],
    [`fakeFetch({ node: true }); got(url + "got").catch(ignore)`, "got: no route"],
    [
      `fakeFetch(); (async () => { for (const _ of url) await 0; await fetch(url + "x") })().catch(ignore)`,
      "x: no route",
    ],
    [
      `fakeFetch().on("POST", "/", async (request) => expect(await request.json()).toBe("wanted"));
      fetch(url, { method: "POST", body: "1" }).catch(ignore)`,
      "wanted",
    ],
    [`route(ignore); get()`, "returned nothing"],
    [`route(() => 1n); fetch(url).catch(ignore)`, "1n, which is not JSON"],
    [`route(stream({ pull: () => expect(1).toBe("unread") })); fetch(url)`, "unread"],
    [`route(stream({ pull: () => expect(1).toBe("piped") })); get()`, "piped"],
    [`route(stream({ start: (c) => c.enqueue(7) })); get()`, "Cannot send 7"],
    [
      `route(stream({ start: (c) => c.enqueue(8) })); fetch(url).then((r) => r.text()).catch(ignore)`,
      "Cannot send 8",
    ],
    [`route(new Response("", { headers: { a: "\\x01" } })); get()`, "ERR_INVALID_CHAR"],
    [`route(1); http.get(url, { method: "ODD" }).on("error", ignore)`, "cannot read the request"],
    [
      `route(1); http.get(url, { method: "CONNECT", path: "localhost:1" }).on("error", ignore)`,
      "CONNECT http://localhost:1/: no route",
    ],
  ];
  const run = await project.runSpec(
    `${IMPORTS} import axios from "axios"; import got from "got";` +
      cases.map(([code], i) =>
        `it("bad ${i}", () => { ${code}; }); it("good ${i}", () => sleep(1));`
      )
        .join("\n"),
    ...FLAGS,
  );
  red(run, ...cases.map(([, message]) => message));
  assert.deepEqual(run.results, cases.flatMap((_, i) => [`bad ${i}: FAILED`, `good ${i}: ok`]));
});

projectTest("a failure after its case has ended fails the file, naming it", async (project) => {
  const run = await project.runSpec(`${IMPORTS}
    const gate = Promise.withResolvers(); let open;
    const late = (text) => () => gate.promise.then(() => expect(1).toBe(text));
    it("fetches", () => { route(late("one")); fetch(url).catch(ignore); });
    it("gets", () => { route(late("two")); get(); });
    it("opens", () => { fakeFetch({ node: true }); open = http.request(url).on("error", ignore); });
    it("hangs", () => { route(() => new Promise(ignore)); get(); fetch(url); });
    it("later", async () => { route(1); gate.resolve(); open.end(); await sleep(20); });
    it("last", () => { route(() => sleep(30).then(ignore)); get(); });`);
  red(run, "later ... ok", "no route matches", "returned nothing");
  includes(run.all, ...["fetches", "gets", "opens", "last"].map((name) => `"${name}" made failed`));
  assert.doesNotMatch(run.all, /"(hangs|later)" made/);
});

projectTest("a call keeps the routes of its case, and may act out a failure", async (project) => {
  const run = await project.runSpec(`${IMPORTS}
    describe("group", () => {
      let fake, open;
      beforeAll(() => { fake = fakeFetch({ node: true }); });
      it("opens", () => { fake.on("GET", "/", "first"); open = http.request(url); });
      it("ends", async () => {
        fake.on("GET", "/", "second");
        const response = await new Promise((resolve) => open.on("response", resolve).end());
        expect((await response.toArray()).join()).toBe('"first"');
      });
      it("gives up", () => { get().destroy(); });
      it("is offline", () => { route(fail("offline")); get(); fetch(url).catch(ignore); });
      it("is cut off", async () => {
        route(stream({ pull: fail("cut") }));
        await expect((await fetch(url)).text()).rejects.toThrow("cut");
      });
    });`);
  green(run, "5 passed");
});

Deno.test("a reply that JSON would lose is refused", async () => {
  using fake = fakeFetch();
  const answer = async (reply) => {
    fake.on("GET", "/", reply);
    return await (await fetch("http://localhost/")).json();
  };
  const loop = {};
  loop.loop = loop;
  const lost = [new Map([[1, 2]]), new Blob(["a"]), new Uint8Array(1), new ReadableStream(), loop];
  for (const reply of [...lost, Symbol(), () => () => {}, (request) => request]) {
    await assert.rejects(answer(reply), { name: "MockError", message: /its route returned/ });
  }
  assert.deepEqual(await answer(Promise.resolve([1])), [1]);
  assert.equal(await answer(new URL("http://localhost/")), "http://localhost/");
  const response = new Response("1");
  assert.equal(await answer(response), 1);
  await response.text();
  await assert.rejects(fetch("http://localhost/"), /has been read/);
});
