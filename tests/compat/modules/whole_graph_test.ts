// @ts-nocheck: these tests are untyped.
// What a mock or a spy does must not depend on how it is spelt, or on which module holds it.

import assert from "node:assert/strict";
import { green, includes } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { assertPassed } from "./fixtures.ts";

/** `V` stands for `vi` or `jest`. */
const SOURCES = {
  "cfg.ts": `export const level: unknown = "real", on = false; export default "real";`,
  "use.ts": `import main, { level, on as o } from "./cfg.ts"; import * as all from "./cfg.ts";
    export const read = () => [level, all.level, { level }.level, { o }.o, main];`,
  "barrel.ts": `export * from "./cfg.ts";`,
  "far.ts": `import { level } from "./barrel.ts"; export const far = () => level;`,
  "placed.ts": `export { far } from "./far.ts";
    export const place: string[] = [import.meta.url, __dirname];
    export const fail = () => new Error().stack.split("\\n")[1];`,
  "plain.js": `export const folder = __dirname;
    export const fail = () => new Error().stack.split("\\n")[1];`,
  "db.ts":
    `export const find = () => "real"; export let count = 0; export const add = () => ++count;`,
  "app.ts": `import { find, count } from "./db.ts";
    export const run = () => find(), counted = () => count;`,
  "mail.ts": `export const to = "real";`,
  "__mocks__/mail.ts": `export let to = "first"; export const change = (value) => to = value;`,
  "send.ts": `import { to } from "./mail.ts"; export const send = () => to;`,
  "spaces.ts": `export * as db from "./db.ts";`,
  "helpers/mock.ts": `V.mock("../db.ts", () => ({ find: () => "helper", count: 0 })); export {};`,
  "helpers/index.ts":
    `import "./mock.ts"; import { run } from "../app.ts"; export const inner = run;`,
  "helpers/all.ts":
    `export * from "./mock.ts"; export * from "./late.ts"; export * from "./state.ts";
    export * from "node:os"; export const own = "own";`,
  "helpers/late.ts": `export * from "./index.ts"; export * from "node:path"; export const own = 0;`,
  "helpers/state.ts": `export let step = 0; export const next = () => step++;`,
  "helpers/spy.ts":
    `export const stub = (object, key) => V.spyOn(object, key).mockReturnValue("spied");`,
};

const follows = (factory) =>
  `import { read } from "./use.ts"; import { far } from "./far.ts"; import { level } from "./barrel.ts";
  V.mock("./cfg.ts", ${factory});
  it("follows", () => {
    expect([read(), far(), level]).toEqual([[1, 1, 1, 1, 1], 1, 1]);
    Object.assign(state, { level: 2, on: 2, default: 2 });
    expect([read(), far(), level]).toEqual([[2, 2, 2, 2, 2], 2, 2]);
  });`;
const STATE = "(globalThis.state ??= { __esModule: true, level: 1, on: 1, default: 1 })";
const spies = (head, spy) =>
  `import { run, counted } from "./app.ts"; import { add } from "./db.ts"; ${head}
  it("spies", async () => {
    const spy = ${spy};
    spy.mockReturnValue("spied");
    expect([run(), add(), counted()]).toEqual(["spied", 1, 1]);
    spy.mockRestore();
    expect(run()).toBe("real");
  });`;
const WHOLE = `import * as db from "./db.ts";`;

const TESTS = {
  kept: follows(`() => { return ${STATE}; }`),
  called: follows(`function () { const made = () => ${STATE}; return made(); }`),
  proxied: follows(`() => new Proxy(${STATE}, {})`),
  gotten: follows(`() => ({ __esModule: true, get ["level"]() { return ${STATE}.level; },
    get "on"() { return ${STATE}.on; }, get default() { return ${STATE}.default; } })`),
  required: `V.mock("./cfg.ts", () => ${STATE});
    it.each([3, 4])("follows in what is required", async (level) => {
      V.resetModules();
      const { far, place, fail } = require("./placed.ts");
      state.level = level;
      expect([far(), require("./use.ts").read()[0]]).toEqual([level, level]);
      expect(place).toEqual([import.meta.resolve("./placed.ts").split("?")[0], __dirname]);
      expect([fail(), require("./plain.js").fail()].join()).toMatch(/placed\\.ts:3:.*plain\\.js:2:/);
      expect((await import("./placed.ts")).place).toBe(place);
    });`,
  file: `import { send } from "./send.ts"; import { change } from "./mail.ts"; V.mock("./mail.ts");
    it("follows", () => { change("second"); expect(send()).toBe("second"); });`,
  helped: `import "./helpers/mock.ts"; import { run } from "./app.ts";
    it("mocks", () => { expect(run()).toBe("helper"); });`,
  nested: `import { inner } from "./helpers/index.ts"; import { run } from "./app.ts";
    it("mocks", () => { expect([inner(), run()]).toEqual(["helper", "helper"]); });`,
  starred: `import { inner, own, step, next, EOL, sep } from "./helpers/all.ts";
    it("keeps every export", () => {
      expect([inner(), own, next(), step, !!EOL, !!sep])
        .toEqual(["helper", "own", 0, 1, true, true]);
    });`,
  late: `import { run } from "./app.ts"; import "./helpers/mock.ts";
    it("spares what has loaded", () => { expect(run()).toBe("real"); });`,
  alias: spies(`${WHOLE} const t = db;`, `V.spyOn(t, "find")`),
  assigned: spies(`let t; const { spyOn } = V;`, `(t = await import("./db.ts"), spyOn(t, "find"))`),
  held: spies(`${WHOLE} const box = { db };`, `V["spyOn"](box.db as never, "find")`),
  passed: spies(`${WHOLE} import { stub } from "./helpers/spy.ts";`, `stub(db, "find")`),
  reexported: spies(`import { db } from "./spaces.ts";`, `V.spyOn(db, "find")`),
  terse: `import { run } from "./app.ts"; V.mock("./db.ts", () => ({ find: () => 1, count: 0 }));
    it("reads past an empty statement", () => {
      let r, n = 0;if(!run);else r=run();do;while(run()+n++<2)
      expect([r, n]).toEqual([1, 2]);
    });`,
};

function write(project, compat, files, config = {}) {
  const name = compat === "jest" ? "jest" : "vi";
  project.link({ rhum: { compat, globals: true }, ...config });
  for (const [path, text] of Object.entries(files)) {
    project.write({ [path]: text.replace(/\bV\b/g, name) });
  }
}

const testsOf = (names) =>
  Object.fromEntries(
    names.map((name) => [`${name}.test.${name === "terse" ? "js" : "ts"}`, TESTS[name]]),
  );

projectTest("vi's mocks and spies reach each importer", async (project) => {
  write(project, "vitest", { ...SOURCES, ...testsOf(Object.keys(TESTS)) });
  assertPassed(await project.rhum(["-A", "--no-check"]), Object.keys(TESTS).length + 1);
});

projectTest("so do jest's, in a package that names no type", async (project) => {
  const files = { ...SOURCES, ...testsOf(Object.keys(TESTS)), "package.json": "{}" };
  write(project, "jest", files, { unstable: ["detect-cjs"], nodeModulesDir: "none" });
  assertPassed(await project.rhum(["-A", "--no-check"]), Object.keys(TESTS).length + 1);
});

projectTest("they need no permission, and nor does import.meta.env", async (project) => {
  write(project, "vitest", {
    ...SOURCES,
    ...testsOf(["kept", "nested", "passed"]),
    "env.ts": `const { env } = import.meta, meta = import.meta; const key = "env";
      export const modes = [env.MODE, meta.env.MODE, import.meta[key].MODE, import.meta?.env.MODE];
      export const same = meta.url === import.meta.url && meta.dirname === import.meta.dirname &&
        meta.resolve("./db.ts") === import.meta.resolve("./db.ts");`,
    "env.test.ts": `import { modes, same } from "./env.ts";
      it("has env", () => { expect([...modes, same]).toEqual([...Array(4).fill("test"), true]); });`,
  });
  assertPassed(await project.rhum(["--no-check", "--deny-read", "--deny-net"]), 4);
});

projectTest("a set-up module's mock is followed too, also in a shared isolate", async (project) => {
  const test = follows("").replace(/V\.mock.*/, "");
  const setup = `V.mock("./cfg.ts", () => ${STATE});`;
  write(project, "vitest", { ...SOURCES, "setup.ts": setup, "a.test.ts": test });
  project.link({ rhum: { compat: "vitest", globals: true, setup: ["./setup.ts"] } });
  assertPassed(await project.rhum(["--no-check"]), 1);
  green(await project.rhum(["--no-check", "--no-isolate"]), "1 passed", "in one isolate");
});

projectTest("a module keeps its coverage when it is rewritten", async (project) => {
  const source = (mode, folder) =>
    `import { level, on as o } from "./cfg.ts";
    export const facts = [${mode}, ${folder}, { level, o }];
    export function used() {
      if (level === 0) {
        return level;
      }
      return level;
    }
    export function unused() {
      return level;
    }
    export const last = level;`;
  const rewritten = source("import.meta.env.MODE", "__dirname");
  write(project, "vitest", {
    ...SOURCES,
    "plain.ts": source("1", "2").replace("cfg", "other"),
    "other.ts": SOURCES["cfg.ts"],
    "typed.ts": rewritten,
    "script.js": rewritten,
    "required.ts": rewritten,
    "a.test.ts": `import * as a from "./plain.ts"; import * as b from "./typed.ts";
      import * as c from "./script.js"; V.mock("./cfg.ts", () => ${STATE});
      it("runs", () => { expect([a.used(), b.used(), c.used(), require("./required.ts").used()]).toEqual(["real", 1, 1, 1]); });`,
  });
  green(await project.rhum(["-A", "--no-check", "--coverage"]));
  const { stdout } = await project.deno(["coverage", "--lcov"]);
  const [plain, ...others] = ["plain.ts", "typed.ts", "script.js", "required.ts"].map((name) =>
    stdout.split("SF:").find((part) => part.split("\n")[0].endsWith(name)).match(/^(FN|DA).*/gm)
  );
  includes(plain.join(), "DA:5,0", "DA:7,1", "DA:10,0", "DA:12,1");
  assert.deepEqual(others, [plain, plain, plain]);
});

for (const folder of ["npm/scope/app/1.2.3", "node_modules/app"]) {
  projectTest(`a project under ${folder} is no package`, async (project) => {
    const head = `import { mockModule } from "rhum/fakes"; import { run } from "./app.js";`;
    const test = (mock) =>
      `${head} ${mock}("./db.js", () => ({ find: () => 1 }));
      it("mocks", async () => {
        expect(run()).toBe(1);
        V.resetModules();
        expect((await import("./app.js")).run).not.toBe(run);
      });`;
    write(project, "vitest", {
      [`${folder}/db.js`]: "export const find = () => 0;",
      [`${folder}/app.js`]: `import { find } from "./db.js"; export const run = () => find();`,
      [`${folder}/a.test.js`]: test("V.mock"),
      [`${folder}/b.test.js`]: test("mockModule"),
    });
    const paths = ["a", "b"].map((name) => `${folder}/${name}.test.js`);
    assertPassed(await project.rhum(["-A", "--no-check", ...paths]), 2);
  });
}
