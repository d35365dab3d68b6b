import assert from "node:assert/strict";
import { projectTest } from "../../support/project.ts";
import { assertPassed, runUnder } from "./fixtures.ts";

projectTest(
  "jest mocks modules with Babel's interop, in ES and CommonJS files",
  async (project) => {
    const run = await runUnder(project, "jest", {
      "__mocks__/auto.js": `module.exports = { kind: "from file" };`,
      "factory.test.ts":
        `import { jest } from "@jest/globals"; import { run, name } from "./src/app";
      import fn from "./src/state"; import { list } from "./src/db"; import { kind } from "auto";
      import { send } from "./src/mail"; import { one, two } from "hidden";
      jest.mock("./src/db", () => ({ __esModule: true, default: "fake", read: () => "mock" }))
        .mock("./src/state", () => () => "whole");
      jest.mock("./src/mail");
      jest.mock("hidden", () => ({ ...jest.requireActual("hidden"), one: () => 10 }));
      it("hoists", () => {
        expect([run(), name, fn(), list, kind, send(), one(), two()])
          .toEqual(["mock", "fake", "whole", undefined, "from file", "from file", 10, 2]);
        expect(jest.requireActual("./src/db").read()).toBe("real");
        expect(jest.requireMock("./src/db").read()).toBe("mock");
        expect(jest.createMockFromModule("./src/db").list).toEqual([]);
      });`,
      "virtual.test.ts":
        `import data from "./src/data.json"; import { a } from "unknown"; import b from "./nowhere";
      jest.mock("./src/data.json", () => ({ size: 4 }));
      jest.mock("unknown", () => ({ a: 1 }), { virtual: true }); jest.mock("./nowhere", () => 2, { virtual: true });
      it("mocks what Deno cannot load", () => expect([data.size, a, b]).toEqual([4, 1, 2]));`,
      "getter.test.ts": `import { run } from "./src/app"; let mockValue = "a";
      jest.mock("./src/db", () => ({ get read() { const value = mockValue; return () => value; } }));
      it("follows a getter", () => {
        expect(run()).toBe("a");
        mockValue = "b";
        expect(run()).toBe("b");
      });`,
      "partial.test.ts": `import { run, name } from "./src/app";
      jest.mock("./src/db", () => ({ __esModule: true, ...jest.requireActual("./src/db"), read: () => "part" }));
      it("keeps the rest", () => expect([run(), name]).toEqual(["part", "db"]));`,
      "spy.test.ts":
        `import * as os from "os"; import * as hidden from "hidden"; import * as db from "./src/db";
      import { host } from "./src/host"; import { run } from "./src/app"; import { double } from "./src/legacy";
      it("spies on namespaces", () => {
        jest.spyOn(os, "hostname").mockReturnValue("mars");
        jest.spyOn(hidden, "one").mockReturnValue(7);
        jest.spyOn(hidden, "two").mockReturnValue(8);
        jest.spyOn(db, "read").mockReturnValue("spied");
        expect([host(), run(), double()]).toEqual(["mars7", "spied", 8]);
        jest.restoreAllMocks();
        expect([host(), run()]).toEqual([os.hostname() + 1, "real"]);
      });`,
      "common.test.js": `"use strict";
      const { double } = require("./src/legacy"); const app = require("./src/app");
      jest.mock("hidden");jest.mock("./src/db", () => ({ read: () => "mock" }));
      jest.mock("unknown", () => 5, { virtual: true }); jest.mock("./nowhere", () => 6, { virtual: true });
      it("hoists", () => {
        expect([double(), app.run(), require("unknown"), require("./nowhere")]).toEqual([undefined, "mock", 5, 6]);
        expect(require("@jest/globals").expect).toBe(expect);
      });
      it("hoists to the top of a block", () => {
        const { send } = require("./src/mail");
        jest.mock("./src/mail", () => ({ send: 1 }));
        expect(send).toBe(1);
      });`,
      "reset.test.ts": `import { id } from "./src/state";
      it("isolates, and resets", async () => {
        jest.isolateModules(() => expect(require("./src/state").id).not.toBe(id));
        await jest.isolateModulesAsync(async () => expect((await import("./src/state")).id).not.toBe(id));
        expect(require("./src/state").id).toBe(id);
        for (const value of ["a", "b"]) {
          jest.resetModules();
          jest.doMock("./src/db", () => ({ read: () => value }));
          expect(require("./src/app").run()).toBe(value);
        }
        jest.dontMock("./src/db").resetModules();
        expect(require("./src/app").run()).toBe("real");
        jest.resetModules().unstable_mockModule("./src/db", async () => ({ default: 1, read: () => "es" }));
        expect((await import("./src/app")).run()).toBe("es");
      });`,
    });
    assertPassed(run, 8);
  },
);

projectTest(
  "jest refuses a module that does not exist, and points at the failing line",
  async (project) => {
    const run = await runUnder(project, "jest", {
      "a.test.js": `const { two } = require("hidden"); jest.mock("hidden");
      it("missing", () => { jest.doMock("./nowhere", () => 1); });
      it("fails", () => { expect(two()).toBe(2); });`,
    });
    assert.match(run.all, /2 failed/);
    assert.match(run.all, /resolves to no module.*virtual: true/);
    assert.match(run.all, /a\.test\.js:3:/);
  },
);
