import assert from "node:assert/strict";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { type Project, projectTest, ROOT } from "../../support/project.ts";

const PRELOAD = `--preload=${ROOT}/src/fakes/modules/preload.ts`;
const HEAD = `import { expect, fn, isMock, mocked, spyOn } from "rhum"; ` +
  `import { hoisted, importWith, mockModule, resetModules } from "rhum/fakes"; `;

const MODULES = {
  "mailer.ts": `throw new Error("the real mailer ran");
    export const send = (to: string) => "real"; export const FROM = "me", ENABLED = true;`,
  "invite.ts": `import { FROM, send } from "./mailer.ts";
    export const invite = (to: string) => send(to); export const from = () => "from " + FROM;`,
  "barrel.ts": `export * from "./mailer.ts"; export { send as post } from "./mailer.ts";`,
  "math.ts":
    `export let calls = 0; export function add(a: number, b: number) { calls++; return a + b; }
    export const double = (a: number) => 2 * a; export default class Box { size() { return 1; } }
    export const tools = new (class { #n = 3; three() { return this.#n; } })();`,
  "sum.ts": `import { add, calls, double } from "./math.ts";
    export const sum = () => add(1, 2), twice = () => double(4), count = () => calls;`,
  "state.ts": "export const state = {};",
  "a.ts": `import { b } from "./b.ts"; export const a = () => "a", viaB = () => b();`,
  "b.ts": `import { a } from "./a.ts"; export const b = () => "b" + a();`,
};

function write(project: Project, files: Record<string, string>, settings = {}): Project {
  project.write(MODULES).specs(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, HEAD + text])),
  );
  const config = JSON.parse(Deno.readTextFileSync(`${project.dir}/deno.json`));
  Object.assign(config.imports, { "@/": "./", mail: "./mailer.ts" });
  return project.write({ "deno.json": JSON.stringify({ ...config, ...settings }) });
}

projectTest("each form of mock is in place before the imports, with no permission", async (p) => {
  p.write({ "deps.ts": `export { mockModule } from "rhum/fakes"; export * from "./invite.ts";` });
  write(p, {
    "factory_test.ts": `import { send } from "./mailer.ts"; import { invite } from "./invite.ts";
      import { post, FROM } from "./barrel.ts"; import * as all from "./barrel.ts";
      import { sum, twice } from "./sum.ts"; import * as math from "./math.ts";
      import { state } from "./state.ts"; import { a, viaB } from "./a.ts"; import { b } from "./b.ts";
      it("a factory", () => {
        expect([invite("x"), post("y"), all.send("z"), sent]).toEqual([1, 2, 3, ["x", "y", "z"]]);
        expect(send).toHaveBeenCalledTimes(3);
      });
      it("keeps a part", () => expect([sum(), twice(), late]).toEqual([state, 8, "late"]));
      it("a spy on the mock reaches importers", () => {
        spyOn(math, "double").mockReturnValue(0);
        expect(twice()).toBe(0);
      });
      it("and ends", () => expect(twice()).toBe(8));
      it("a cycle", () => expect([a(), b(), viaB()]).toEqual(["fake", "bfake", "ba"]));
      const { sent } = hoisted(() => ({ sent: [] })), late = await hoisted(() => sleep2());
      async function sleep2() { await new Promise((resolve) => setTimeout(resolve)); return "late"; }
      mockModule("mail", () => ({ send: fn((to) => sent.push(to)) }));
      mockModule(import("@/math.ts"), async (real) => ({ ...await real(), add: () => state }));
      mockModule("./a.ts", async (real) => ({ ...await real(), a: () => "fake" }));`,
    "names_test.ts":
      `import * as fakes from "rhum/fakes"; import { hoisted as early } from "rhum/fakes";
      import { mockModule as mock, invite } from "./deps.ts"; import { sum } from "./sum.ts";
      import { twice } from "./sum.ts"; import { state } from "./state.ts";
      export const seven = early(() => 7);
      mock("./mailer.ts", () => ({ send: () => seven }));
      // The real module is not needed before the import that this factory uses.
      fakes.mockModule(new URL("./state.ts", import.meta.url), async () => ({ state: sum() }));
      hoisted(() => { if (seven) mockModule("./a.ts", () => ({ a: 1 })); });
      it("any name", async () => expect([invite(), state, (await import("./a.ts")).a]).toEqual([7, 3, 1]));`,
    "spy_test.ts": `import { add, tools } from "./math.ts"; import { count, sum } from "./sum.ts";
      import Box from "./math.ts"; import path, { join } from "node:path";
      mockModule("./math.ts", { spy: true }); mockModule("node:path", { spy: true });
      it("calls through", () => {
        expect([sum(), count(), tools.three(), new Box().size(), path.join("a")]).toEqual([3, 1, 3, 1, "a"]);
        expect(add).toHaveBeenCalledExactlyOnceWith(1, 2);
        for (const each of [tools.three, Box, join]) expect(each).toHaveBeenCalledOnce();
        mocked(add).mockReturnValueOnce(9);
        expect(sum()).toBe(9);
      });`,
    "case_test.ts": `import * as real from "./sum.ts"; import { state } from "./state.ts";
      describe("in a group", () => {
        beforeAll(() => mockModule("./math.ts", () => ({ add: () => "group" })));
        it("in a case", async () => {
          mockModule(import("./math.ts"), async (real) => ({ ...await real(), add: () => "case" }));
          const [first, second] = await Promise.all([import("./sum.ts"), import("./math.ts")]);
          expect([first.sum(), second.add(), first.twice(), real.sum()]).toEqual(["case", "case", 8, 3]);
          expect((await import("./state.ts")).state).toBe(state);
        });
        it("the group's again", async () => expect((await import("./sum.ts")).sum()).toBe("group"));
      });
      it("the real one again", async () => expect(await import("./sum.ts")).toBe(real));
      it("first loaded under a mock", async () => {
        mockModule("./a.ts", () => ({ a: () => "fake" }));
        expect((await import("./b.ts")).b()).toBe("bfake");
      });
      it("does not keep it", async () => expect((await import("./b.ts")).b()).toBe("ba"));
      it("resetModules", async () => {
        const before = await import("immutable");
        resetModules();
        const fresh = await import("./state.ts");
        expect(fresh.state).not.toBe(state);
        expect(await import("./state.ts")).toBe(fresh);
        expect(await import("immutable")).toBe(before);
      });`,
  });
  green(await p.test([PRELOAD]), "13 passed");
});

projectTest("with no factory, the mock is in __mocks__, or is automatic", async (project) => {
  write(project, {
    "a_test.ts": `import { invite } from "./invite.ts"; import { sum } from "./sum.ts";
      import Box, { add } from "./math.ts"; import os, { hostname } from "node:os"; import { b } from "./b.ts";
      import { readFileSync } from "node:fs"; import data from "./data.ts";
      for (const x of []); mockModule("./mailer.ts"); mockModule("./math.ts"); mockModule("node:os");
      mockModule("node:fs"); mockModule("./a.ts"); mockModule("./data.json", () => ({ default: [2] }));
      it("a", async () => {
        expect([invite(), readFileSync(), b(), data]).toEqual(["stored", "fs", "b+a", [2]]);
        expect([sum(), new Box().size(), isMock(add), os.hostname]).toEqual([undefined, undefined, true, hostname]);
        const copy = await importWith(new URL("./invite.ts", import.meta.url), {});
        expect(copy.invite()).toBe("stored");
      });`,
  }).write({
    "data.json": "[1]",
    "data.ts": 'import data from "./data.json" with { type: "json" }; export default data;',
    "__mocks__/mailer.js": 'export const send = () => "stored";',
    "__mocks__/a.ts": 'import * as real from "../a.ts"; export const a = () => "+" + real.a();',
    "__mocks__/fs.cjs": 'exports.readFileSync = () => "fs";',
  });
  green(await project.test([PRELOAD, "--allow-read"]), "1 passed");
  red(await project.test([PRELOAD]), "may not look for it in __mocks__", "--allow-read");
});

const manifest = (name: string, rest = {}) => JSON.stringify({ name, version: "1.0.0", ...rest });

projectTest("a mock is seen inside packages, by import and by require", async (project) => {
  // Rhum's own packages, which the folder must hold too.
  const dependencies = { "deno-std": "1.4.0", "@sinonjs/fake-timers": "15.5.0" };
  project.write({ "package.json": manifest("app", { dependencies }) });
  green(await project.deno(["install", "--no-lock"]));
  const users = `{ host: os.hostname(), named: hostname(), dual, legacy: legacy() }`;
  project.write({
    "package.json": manifest("app", {
      dependencies: { esm: "1", cjs: "1", dual: "1", legacy: "1" },
    }),
    "node_modules/esm/package.json": manifest("esm", { type: "module" }),
    "node_modules/esm/index.js": `import os, { hostname } from "os"; import { dual } from "dual";
      import legacy from "legacy"; export default () => (${users});`,
    "node_modules/cjs/package.json": manifest("cjs"),
    "node_modules/cjs/index.js": `const os = require("os"), { hostname } = require("node:os");
      const { dual } = require("dual"), legacy = require("legacy"); require("./module.mjs");
      module.exports = () => (${users});`,
    "node_modules/cjs/module.mjs": 'import "node:path"; export {};',
    "node_modules/dual/package.json": manifest("dual", {
      exports: { import: "./a.mjs", require: "./b.cjs" },
    }),
    "node_modules/dual/a.mjs": 'export const dual = "real";',
    "node_modules/dual/b.cjs": 'exports.dual = "real";',
    "node_modules/legacy/package.json": manifest("legacy"),
    "node_modules/legacy/index.js": 'module.exports = () => "real";',
  });
  const mocks =
    `mockModule("dual", () => ({ dual: "d" })); mockModule("legacy", () => ({ default: () => "l" }));
    mockModule("node:os", async (real) => ({ ...await real(), hostname: () => "h" }));`;
  const check =
    `for (const each of [esm, cjs]) expect(each()).toEqual({ host: "h", named: "h", dual: "d", legacy: "l" });`;
  const load = `const esm = (await import("esm")).default, cjs = (await import("cjs")).default;`;
  write(project, {
    "top_test.ts":
      `import esm from "esm"; import cjs from "cjs"; ${mocks} it("a", () => { ${check} });`,
    "case_test.ts": `it("a", async () => { ${mocks} ${load} ${check} });
      it("b", async () => { ${load} for (const each of [esm, cjs]) expect(each().dual + each().legacy).toBe("realreal"); });`,
  }, { nodeModulesDir: "manual" });
  green(await project.test([PRELOAD, "--allow-sys"]), "3 passed");
});

projectTest("packages are mocked without node_modules too", async (project) => {
  project.write({
    "use.ts": `import { List } from "npm:immutable@5.2.1"; import { bold } from "@std/fmt/colors";
      export const use = () => [List(), bold("")];`,
  });
  write(project, {
    "a_test.ts": `import { use } from "./use.ts"; import axios from "axios";
      mockModule("immutable", () => ({ List: () => "cjs" }));
      mockModule("@std/fmt/colors", async (real) => ({ ...await real(), bold: () => "esm" }));
      mockModule("node:http", async (real) => ({ ...await real(), request() { throw new Error("inside"); } }));
      it("a", async () => {
        expect(use()).toEqual(["cjs", "esm"]);
        await expect(axios.get("http://127.0.0.1:9", { proxy: false })).rejects.toThrow("inside");
      });`,
  });
  green(await project.test([PRELOAD, "--allow-env"]), "1 passed");
});

/** Each fails its file or its case, with these words. */
const MISSES = [
  [`mockModule("./mailr.ts", () => ({}));`, "there is no module at"],
  [`mockModule("no-such-package", () => ({}));`, "it resolves to nothing"],
  [`mockModule("node:fss", () => ({}));`, "it resolves to nothing"],
  [`mockModule("rhum/bdd", () => ({}));`, "it is part of Rhum"],
  [
    `if (true) mockModule("./state.ts", () => ({})); import "./state.ts";`,
    "could not be moved ahead",
  ],
  [`import "./helper.ts"; void mockModule;`, "could not be moved ahead"],
  [`describe("A", () => hoisted(() => 1)); void mockModule;`, "const value = hoisted"],
  [`mockModule("./state.ts", { spi: true });`, "or { spy: true }"],
  [`mockModule("./state.ts", () => {}); import "./state.ts";`, "Return an object of exports"],
  [
    `const send = fn(); mockModule("./mailer.ts", () => ({ send })); import "./invite.ts";`,
    "Cannot access 'send' before initialization. It runs before the file's own code",
  ],
  [
    `import "./invite.ts"; import { state } from "./state.ts"; mockModule("./mailer.ts", async () => ({ send: state }));`,
    "Cannot access 'state' before initialization",
  ],
  [
    `import { from } from "./invite.ts"; mockModule("./mailer.ts", () => ({})); it("a", () => { try { from(); } catch {} });`,
    'has no export "FROM", and it is used',
  ],
  [
    `import { FROM } from "./mailer.ts"; mockModule("./mailer.ts", () => ({})); it("a", () => void FROM);`,
    'has no export "FROM"',
  ],
  [`import "./flag.ts"; mockModule("./mailer.ts", () => ({}));`, "flag.ts tests its value"],
  [
    `import { nope } from "./state.ts"; void mockModule, nope;`,
    "does not provide an export named 'nope'",
  ],
];

projectTest("every way to miss is red, with its mend", async (project) => {
  project.write({
    "helper.ts": `${HEAD} import "./state.ts"; mockModule("./state.ts", () => ({}));`,
    "flag.ts":
      `import * as mailer from "./mailer.ts"; export const f = () => mailer.ENABLED ? 1 : 2;`,
  });
  write(project, Object.fromEntries(MISSES.map(([source], i) => [`m${i}_test.ts`, source])));
  const run = await project.test([PRELOAD]);
  red(run, `0 passed | ${MISSES.length} failed`);
  const reports = run.stdout.split(" ERRORS ")[1].split(
    /^(?=.*\.\/m\d+_test\.ts(?::\d+:\d+| \(uncaught.*)$)/m,
  );
  for (const [i, [, words]] of MISSES.entries()) {
    includes(
      reports.find((text) => text.split("\n", 1)[0].includes(`/m${i}_test`)) ?? run.all,
      words,
    );
  }
  lacks(run.all, "the real mailer ran");
});

projectTest(
  "without the preload the file fails, before the real module if it can",
  async (project) => {
    write(project, {
      "a_test.ts": `import "./mailer.ts"; mockModule("./mailer.ts", () => ({}));`,
      "b_test.ts": `mockModule("./state.ts", () => ({}));`,
    });
    const early = await project.test(["--allow-read", "a_test.ts"]);
    red(early, "module mocks need a preload", "preload.ts to deno test");
    lacks(early.all, "the real mailer ran");
    red(await project.test(["b_test.ts"]), "module mocks need a preload");
  },
);

projectTest(
  "the command needs no flag, and its tools see the file as it was written",
  async (p) => {
    const source = `import { invite } from "./invite.ts"; import { sum } from "./sum.ts";
    interface Erased { field: number }
    mockModule(import("./mailer.ts"), () => ({ send: (to) => to.toUpperCase() }));
    it("snapshot", () => { sum(); expect(invite("é")).toMatchInlineSnapshot(); });
    it("fails", () => { sum(); invite(undefined as never); });`;
    const other = `import { sum } from "./sum.ts"; it("other", () => expect(sum()).toBe(3));`;
    write(p, { "a_test.ts": source });
    const run = await p.rhum(["--no-check", "-u", "--coverage"]);
    red(run, "fails => ./a_test.ts:5:5", "> 3 |", "./invite.ts:2:43", "./a_test.ts:5:32");
    includes(Deno.readTextFileSync(`${p.dir}/a_test.ts`), 'toMatchInlineSnapshot(`"É"`)');
    lacks(run.all, "Missing transpiled", "$import", "rhum-module");
    // invite.ts has been read for the names that it imports, and must still be covered.
    red(await p.rhum(["--no-check", "--related=invite.ts"]), "1 passed | 1 failed");
    const covered = await p.test([PRELOAD, "--coverage", "--filter=snapshot"]);
    assert.match(covered.all, /\binvite\.ts\S* +\| +100\.0 \| +50\.0/);

    write(p, {
      "a_test.ts": `import "./sum.ts"; mockModule("./math.ts", () => ({})); it("a", () => {});`,
    })
      .specs({ "b_test.ts": `import { expect } from "rhum"; ${other}` });
    green(await p.rhum(["--no-check", "--no-isolate"]), "2 passed", "a_test.ts uses mockModule");
  },
);

projectTest('a file of a "type": "commonjs" package is rewritten too', async (project) => {
  write(project, {
    "a_test.ts": `import { invite } from "./invite.ts"; import { state } from "./state.ts";
      mockModule("./mailer.ts", () => ({ send: () => 1 }));
      it("a", async () => {
        resetModules();
        expect([invite(), (await import("./state.ts")).state === state]).toEqual([1, false]);
      });`,
  }, { nodeModulesDir: "none" }).write({ "package.json": '{ "type": "commonjs" }' });
  green(await project.test([PRELOAD, "--allow-read"]), "1 passed");
});
