// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { FileOrder } from "../../src/browser/host/file_order.ts";
import { anyBrowserTest, partOf } from "../support/browsers.ts";
import { red } from "../support/checks.ts";

/** A host whose pages log as they load. `events` has each load, and each page that is given back. */
function hostOf(order) {
  const events = [];
  const take = () => {
    const tab = {
      attach: ({ methods }) => ({
        call(method, bundle) {
          if (method !== "load") return Promise.resolve([]);
          events.push(`load ${tab.file = bundle}`);
          methods.log(`from ${bundle}`);
          return Promise.resolve({ tests: [{ name: bundle, note: {} }], errors: [] });
        },
      }),
      detach() {},
    };
    return tab;
  };
  const files = new FileOrder({
    server: { add: String, mapPlaces: String },
    tabs: { take, release: ({ file }) => events.push(`leave ${file}`) },
    bundle: String,
    mapThrown: (error) => error,
  }, order);
  const runFile = async (url, setup = {}, { ends = true } = {}) => {
    events.push(`open ${url}`);
    const told = [];
    const { methods, close } = files.serve({ tell: (_, text) => told.push(text) });
    const { tests } = await methods.open(url, setup);
    assert.deepEqual([tests[0].name, told], [url, [`from ${url}`]]);
    if (ends) await methods.end();
    close();
    await setImmediate();
  };
  return { events, files, runFile };
}

Deno.test("the next file loads before its isolate asks, once the last has ended", async () => {
  const { events, runFile } = hostOf(["a", "b", "c"]);
  await runFile("a");
  await runFile("b", {}, { ends: false });
  await runFile("c");
  assert.equal(
    events.join(),
    "open a,load a,leave a,load b,open b,leave b,load c,open c,leave c",
  );
});

Deno.test("a file that was loaded in vain is dropped, and no more are loaded early", async () => {
  for (const [url, setup] of [["c", {}], ["b", { writesSnapshots: true }]]) {
    const { events, runFile } = hostOf(["a", "b", "c", "d"]);
    await runFile("a");
    await runFile(url, setup);
    assert.equal(events.slice(3).join(), `load b,open ${url},leave b,load ${url},leave ${url}`);
  }
  const { events, files, runFile } = hostOf(["a", "b"]);
  await runFile("a");
  files.stop();
  assert.deepEqual(events.slice(3), ["load b", "leave b"]);
});

anyBrowserTest("each file that Deno runs is loaded once, and no other", async (project) => {
  const loads = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    loads.push(url.at(-1));
    return new Response(null, { headers: { "access-control-allow-origin": "*" } });
  });
  const file = (name, rest) => [
    `${name}_test.browser.ts`,
    `await fetch("http://127.0.0.1:${server.addr.port}/${name}"); log("${name}"); ${rest}`,
  ];
  project.specs(Object.fromEntries([
    file("a", 'it("fails", fail("case"));'),
    file("b", 'throw new Error("b cannot load");'),
    file("c", 'it("passes", () => {});'),
  ]));
  const run = (...flags) => project.rhum(["--browser", "--no-check", "--flat", ...flags]);
  try {
    const whole = await run();
    red(partOf(whole, "b_test.browser.ts"), "b cannot load");
    assert.deepEqual(whole.results, ["fails: FAILED", "passes: ok"]);
    assert.deepEqual([loads.splice(0).join(""), whole.log], ["abc", ["a", "case", "b", "c"]]);
    await run("--fail-fast");
    assert.deepEqual(loads.splice(0), ["a"]);
    await run("--shuffle=3");
    assert.deepEqual(loads.sort(), ["a", "b", "c"]);
  } finally {
    await server.shutdown();
  }
});
