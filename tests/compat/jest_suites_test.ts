// What suites that were written for Jest take for granted.

import { red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";
import { assertPassed, runUnder } from "./modules/fixtures.ts";

projectTest("a file has its own environment and exit code, in any package", async (project) => {
  const writing = (name: string) =>
    `import { execFileSync } from "node:child_process";
    it("keeps a variable to itself", () => {
      expect(process.env.MINE).toBeUndefined();
      process.env.MINE = "${name}";
      const words = ["eval", "Deno.stdout.writeSync(new TextEncoder().encode(process.env.MINE))"];
      expect(String(execFileSync(Deno.execPath(), words))).toBe("${name}");
    });`;
  const run = await runUnder(project, "jest", {
    "a.test.js": writing("a"),
    "b.test.js": writing("b"),
    "code.test.js": `it("sets it", () => { process.exitCode = 3; });
      it("reads it", () => { expect(process.exitCode).toBe(3); });`,
    "edge.test.js": `/** @jest-environment @edge-runtime/jest-environment */
      it("is marked", () => { expect(EdgeRuntime).toBe("edge-runtime"); });`,
    "hoisted.test.ts": `import * as db from "./src/db"; import { run } from "./src/app";
      jest.mock("./src/db");
      it("hoists where package.json has no type", () => {
        jest.spyOn(db, "read").mockReturnValue("spied");
        expect(run()).toBe("spied");
      });`,
  });
  assertPassed(run, 6);
});

projectTest("the window has a getter and no Deno, which code can still name", async (project) => {
  project.link({ rhum: { compat: "jest", dom: "happy-dom", globals: true } }).write({
    "a.test.js": `jest.mock("./b.js", () => ({ b: 1 })); import { b } from "./b.js";
      it("is a page", () => {
        expect(["Deno" in window, typeof Deno.pid, b]).toEqual([false, "number", 1]);
        jest.spyOn(globalThis, "window", "get").mockReturnValue(undefined);
        expect(typeof window).toBe("undefined");
      });
      it("is back", () => { expect(window).toBe(globalThis); });`,
    "b.js": "export const b = 2;",
  });
  assertPassed(await project.rhum(["-A", "--no-check"]), 2);
});

projectTest(
  "window.event follows the dispatch again once its accessor is back",
  async (project) => {
    project.link({ rhum: { compat: "jest", dom: "jsdom", globals: true } }).write({
      "a.test.js": `it("is not stuck", () => {
      const accessor = Object.getOwnPropertyDescriptor(window, "event");
      const seen = [];
      document.body.addEventListener("click", () => seen.push(window.event.type));
      window.event = new Event("old");
      Object.defineProperty(window, "event", accessor);
      document.body.click();
      expect([seen, window.event]).toStrictEqual([["click"], undefined]);
    });`,
    });
    assertPassed(await project.rhum(["-A", "--no-check"]), 1);
  },
);

projectTest("under --no-isolate a late require() still runs its module", async (project) => {
  project.link({ rhum: { compat: "jest", globals: true } }).write({
    "flag.mjs": "export const flag = globalThis.FLAG;",
    "a.test.js": `import { flag } from "./flag.mjs";
      it("finds none", () => { expect(flag).toBeUndefined(); });`,
    "b.test.ts": `it("sets it first", () => {
      globalThis.FLAG = 1;
      expect(require("./flag.mjs").flag).toBe(1);
    });`,
    "c.test.js": `it("shares", () => { expect(1).toBe(1); });`,
  });
  assertPassed(await project.rhum(["-A", "--no-check", "--no-isolate"]), 3);
});

const RUNNING = `import { createServer } from "node:http";
  setInterval(() => {}, 1000);
  new BroadcastChannel("a").onmessage = () => {};
  Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response());
  globalThis.server = createServer((_, reply) => reply.end("up")).listen(0, "127.0.0.1");`;
const USING = `it("waits for a timer", () => new Promise((resolve) => setTimeout(resolve, 50)));
  it("waits for the server", async () => {
    expect(await (await fetch("http://127.0.0.1:" + server.address().port)).text()).toBe("up");
  });`;

projectTest("timers and servers that are left running do not hold the tests up", async (p) => {
  p.write({
    "running.mjs": RUNNING,
    "a.test.mjs": `await new Promise((resolve) => setTimeout(resolve, 100)); ${USING}`,
    "b.test.mjs": `import "./running.mjs"; ${USING}`,
  });
  const runs = [
    [{ compat: "vitest" }, "b.test.mjs"],
    [{ compat: "jest", setup: "./running.mjs" }, "a.test.mjs"],
    [{ setup: "./running.mjs" }, "a.test.mjs"],
    [{ setup: "./running.mjs" }, "a.test.mjs", "--no-isolate"],
  ] as const;
  for (const [settings, ...words] of runs) {
    p.link({ rhum: { globals: true, timeout: 0, ...settings } });
    assertPassed(await p.rhum(["-A", "--no-check", ...words]), 2);
  }
});

projectTest("files that run in parallel may not change the working directory", async (project) => {
  project.link({ rhum: { compat: "jest", globals: true } }).write({
    "in/a.test.js": `it("moves", () => { try { process.chdir("in"); } catch {} });
      it("stays", () => { process.chdir(process.cwd()); });
      it("has moved", () => { expect(process.cwd()).toMatch(/in$/); });`,
  });
  assertPassed(await project.rhum(["-A", "--no-check"]), 3);
  const run = await project.rhum(["-A", "--no-check", "--parallel"], { DENO_JOBS: "2" });
  red(run, "1 passed | 2 failed", "Cannot change the working directory under --parallel");
});

projectTest("a module that is required may import a built-in", async (project) => {
  const run = await runUnder(project, "jest", {
    "lib.ts": `import * as util from "util"; import zlib, { gzipSync } from "node:zlib";
      export const show = (x: unknown) => util.inspect([x, zlib.gzipSync === gzipSync]);`,
    "a.test.ts": `const { show } = require("./lib");
      it("shows", () => { expect(show(1)).toBe("[ 1, true ]"); });`,
  });
  assertPassed(run, 1);
});
