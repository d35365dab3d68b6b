import assert from "node:assert/strict";
import { projectTest } from "../../support/project.ts";
import { assertPassed, runUnder } from "./fixtures.ts";

projectTest(
  "vi mocks modules ahead of the imports, from any depth and any file",
  async (project) => {
    const run = await runUnder(project, "vitest", {
      "setup.ts":
        `vi.mock("auto", () => ({ kind: "set-up" })); vi.mock("babel", () => ({ default: 0 }));`,
      "helper.js": `import { vi as v } from "vitest";
      export const get = async () => {
        v.mock("hidden", async (real) => ({
          ...await real(), // kept
          one: v.fn(() => 10),
        }));
        return import("hidden");
      };`,
      "hoist.test.ts": `import { run, name } from "./src/app"; import { send } from "./src/mail";
      import { kind } from "auto"; import inner from "babel"; import { get } from "./helper.js";
      const { read } = vi.hoisted(() => ({ read: vi.fn(() => "mock") }));
      vi.mock("./src/mail"); vi.unmock("babel");
      it("hoists", async () => {
        vi.mock(import("./src/db"), () => ({ read, default: "fake" }));
        expect([run(), name, send(), kind, inner]).toEqual(["mock", "fake", "from file", "set-up", "inner"]);
        const { one, two } = await get();
        expect([one(), two()]).toEqual([10, 2]);
        expect((await vi.importActual("./src/db")).read()).toBe("real");
        const { list, bump } = await vi.importMock("./src/db");
        expect([list, bump()]).toEqual([[], undefined]);
      });`,
      "later.test.ts": `it("mocks later imports", async () => {
        const before = await import("./src/app");
        vi.doMock("./src/db", async (real) => ({ ...await real(), read: () => "later" }));
        expect((await import("./src/app")).run).toBe(before.run);
        vi.resetModules();
      });
      it("keeps the mock until it is removed", async () => {
        expect((await import("./src/app")).run()).toBe("later");
        vi.doUnmock("./src/db"); vi.resetModules();
        expect((await import("./src/app")).run()).toBe("real");
      });
      it("waits for imports", async () => {
        let done = false;
        import("./slow.ts").then(() => done = true);
        await vi.dynamicImportSettled();
        expect(done).toBe(true);
      });`,
      "slow.ts": `await new Promise((resolve) => setTimeout(resolve, 50)); export {};`,
      "spy.test.ts": `import { run } from "./src/app"; import * as db from "./src/db";
      import { send } from "./src/mail";
      vi.mock("./src/mail", { spy: true });
      it("spies", () => {
        const spy = vi.spyOn(db, "read").mockReturnValue("spied");
        db.bump();
        expect([run(), db.count, db.default, send()]).toEqual(["spied", 1, "db", "real"]);
        expect(send).toHaveBeenCalledTimes(1);
        spy.mockRestore();
        expect(run()).toBe("real");
      });`,
      "ping.ts":
        `import { pong } from "./pong"; export const ping = () => pong(), leaf = () => "real";`,
      "pong.ts": `import { leaf } from "./ping"; export const pong = () => leaf();`,
      "cycle.test.ts": `import * as ping from "./ping";
      it("spies through a cycle", () => {
        expect(ping.ping()).toBe("real");
        vi.spyOn(ping, "leaf").mockReturnValue("spied");
        expect(ping.ping()).toBe("spied");
      });`,
      "system.test.ts": `import data, { size } from "./src/data.json"; import { one } from "hidden";
      import * as hidden from "hidden"; import legacy, { double } from "./src/legacy";
      it("loads as Vitest does", () => {
        expect([data, size, one(), hidden.two(), double(), legacy.double()]).toEqual([{ size: 3 }, 3, 1, 2, 2, 2]);
        expect(require("node:path").dirname(__filename)).toBe(__dirname);
        expect([import.meta.env.MODE, import.meta.env.DEV]).toEqual(["test", true]);
      });`,
    }, { settings: { setup: ["./setup.ts"] } });
    assertPassed(run, 7);
  },
);

projectTest(
  "vi hoists in a CommonJS package, and reaches packages under --no-isolate",
  async (project) => {
    const shared =
      `import "plugin"; import { kind } from "auto"; import { mode } from "./src/env.ts";
    it("shares", () => { expect(kind).toBe("set-up"); expect(mode).toBeAnswer(); });`;
    const run = await runUnder(project, "vitest", {
      "node_modules/plugin/package.json":
        `{ "name": "plugin", "version": "1.0.0", "main": "index.mjs" }`,
      "node_modules/plugin/index.mjs": `import { expect } from "vitest";
      expect.extend({ toBeAnswer: (value) => ({ pass: value === "test", message: () => "no" }) });`,
      "src/env.ts": `export const mode = import.meta.env.MODE;`,
      "setup.ts": `import { vi } from "vitest"; vi.mock("auto", () => ({ kind: "set-up" }));`,
      "a.test.ts": shared,
      "b.test.ts": shared,
      "c.test.ts": `import { run } from "./src/app"; vi.mock("./src/db");
      it("has its own isolate", () => expect(run()).toBeUndefined());`,
      "d.test.ts":
        `import { run } from "./src/app"; it("is not mocked", () => expect(run()).toBe("real"));`,
    }, {
      settings: { setup: ["./setup.ts"] },
      manifest: { type: "commonjs", dependencies: { auto: "1", plugin: "1" } },
      flags: ["--no-isolate"],
    });
    assertPassed(run, 4);
  },
);

projectTest("vi names a left-out export, a missing module and a wrong option", async (project) => {
  const run = await runUnder(project, "vitest", {
    "a.test.ts": `import { run } from "./src/app"; vi.mock("./src/db", () => ({ default: 1 }));
      it("left out", () => { run(); });
      it("missing", () => { vi.doMock("./nowhere"); });
      it("option", () => { vi.doMock("./src/mail", { spies: true }); });`,
  });
  assert.match(run.all, /3 failed/);
  assert.match(run.all, /has no export "read"/);
  assert.match(run.all, /vi\.doMock\("\.\/nowhere"\): it resolves to no module/);
  assert.match(run.all, /or \{ spy: true \}/);
});

projectTest(
  "under --no-isolate each file gets the hooks of the packages that it imports",
  async (project) => {
    const file = (name: string, source: string) =>
      `${source} it("${name}", () => console.log("@${name}"));`;
    const run = await runUnder(project, "vitest", {
      "node_modules/hidden/index.js": `require("./cleanup.js"); exports.one = 1;`,
      "node_modules/hidden/cleanup.js": `afterEach(() => console.log("@cleanup"));`,
      "a.test.js": file("a", `import { one } from "hidden";`),
      "b.test.js": file("b", "export {};"),
      "c.test.js": file("c", `import { one } from "hidden";`),
      "d.test.js": file("d", `require("hidden");`),
    }, { flags: ["--no-isolate"] });
    assertPassed(run, 4);
    assert.deepEqual(run.all.match(/@\w+/g), [
      "@a",
      "@cleanup",
      "@b",
      "@c",
      "@cleanup",
      "@d",
      "@cleanup",
    ]);
  },
);

projectTest("a built-in's inherited members can be imported by name", async (project) => {
  const run = await runUnder(project, "vitest", {
    "emitter.ts": `export { once } from "stream";`,
    "a.test.ts": `import stream, { EventEmitter, Readable } from "node:stream";
      import events from "node:events"; import { once } from "./emitter";
      it("imports", () => {
        expect([EventEmitter, once, Readable]).toEqual([events, events.once, stream.Readable]);
      });`,
  });
  assertPassed(run, 1);
});
