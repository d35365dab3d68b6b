import assert from "node:assert/strict";
import { green, includes, lacks, logged, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const BOTH_WAYS = [["--no-check"], ["--no-check", "--no-isolate"]];

projectTest(
  "set-up modules reach every file: hooks, matchers, mocks and globals",
  async (project) => {
    project.specs({
      "setup.ts": `import { expect, fn } from "rhum"; import { mockModule } from "rhum/fakes";
      import { db } from "./db.ts"; mockModule("./db.ts", async () => ({ db: fn(() => "fake") }));
      hooks("setup"); beforeEach(say("in")); afterEach(say("out")); db();
      expect.extend({ toBeFake: (value) => ({ pass: value === "fake" }) });`,
      "a_test.ts": `import { db } from "./db.ts"; afterEach(say("own"));
      it("a", (t) => { expect(db()).toBeFake(); expect(db).toHaveBeenCalledOnce(); log(t.name.replaceAll(" ", "")); });`,
    }).plans({
      "b_test.ts": `import { db } from "./db.ts"; testPlan("P", () => testSuite("S", () => {
      testCase("b", function () { expect(db()).toBeFake(); expect(db).toHaveBeenCalledOnce(); log(this); });
    })); Rhum.run();`,
    }).write({
      "db.ts": 'throw new Error("real"); export const db = 1;',
      "c_test.ts": `test("c", (t) => console.log("@" + t.name + globalThis.second));`,
      "second.ts": "globalThis.second = typeof expect(1).toBeFake;",
    }).link({
      rhum: {
        setup: ["./setup.ts", "second.ts", "@std/fmt/colors"],
        globals: true,
        clearMocks: true,
      },
    });
    const around = (words: string) => `setup.beforeAll in ${words} out setup.afterAll `;
    for (const flags of BOTH_WAYS) {
      const run = await project.rhum(flags);
      green(run, "3 passed");
      logged(run, around("global>a own") + around("undefined") + around("cfunction"));
      assert.equal(run.all.includes("3 files in one isolate"), flags.length > 1);
    }
  },
);

projectTest("a member's settings replace the root's, key by key", async (project) => {
  const source = `import { fn } from "rhum"; const answer = fn(() => 1).mockReturnValue(2);
    it("slow", () => sleep(1000)); it("answer", () => log(answer() + typeof expect));
    it("own timeout", () => sleep(550), 20_000);`;
  project.specs({
    "a_test.ts": source,
    "packages/b/b_test.ts": source,
    "packages/c/c_test.ts": source,
  })
    .link({ workspace: ["packages/*"], rhum: { timeout: 500, globals: true } })
    .write({
      "packages/b/deno.jsonc": '{ // Its own.\n "rhum": { "timeout": 0, "resetMocks": true } }',
      "packages/c/deno.json": '{ "rhum": { "globals": false } }',
    });
  for (const flags of BOTH_WAYS) {
    const run = await project.rhum(flags);
    red(run, "7 passed | 2 failed", "timed out after 500ms");
    assert.deepEqual(run.log.sort(), ["2function", "2undefined", "undefinedfunction"]);
  }
});

projectTest("a wrong setting is an error that names it", async (project) => {
  project.specs({ "a_test.ts": 'it("a", () => {});', "cases.ts": 'it("lost", () => {});' });
  const rows = [
    [[], "Make it an object of settings"],
    [{ global: true }, 'the setting "global" in ./deno.json: there is none. Use setup, dom'],
    [{ dom: "linkedom" }, 'Make it "jsdom" or "happy-dom"'],
    [{ timeout: "5s" }, "a whole number of milliseconds"],
    [{ setup: ["./setpu.ts"] }, "./setpu.ts in ./deno.json: there is no such script"],
    [{ setup: "./cases.ts" }, "Cannot declare a case in a set-up module"],
  ] as const;
  for (const [rhum, words] of rows) red(await project.link({ rhum }).rhum(["--no-check"]), words);
});

projectTest("compat finds the other runner's files, and sets NODE_ENV", async (project) => {
  const source = (name: string) =>
    `Deno.test("a", () => console.log("@${name}=" + process.env.NODE_ENV));`;
  const files = [
    "a.spec.ts",
    "b_test.ts",
    "t/c.spec.mjs",
    "t/__tests__/d.js",
    "t/spec.js",
    "t/other.js",
  ];
  project.write(
    Object.fromEntries(files.map((file) => [file, source(/\w+(?=\.)/.exec(file)![0])])),
  );
  const names = async (settings: object, ...paths: string[]) => {
    const run = await project.link(settings).rhum(["--no-check", "-E", ...paths], {
      NODE_ENV: "own",
    });
    return run.log.map((line) => line.replace("=own", "")).sort().join(" ");
  };
  assert.equal(await names({ rhum: { compat: "jest" } }), "a b_test c d spec");
  assert.equal(await names({ rhum: { compat: "vitest" } }, "t"), "c d");
  assert.equal(
    await names({ rhum: { compat: "vitest" }, test: { include: ["t", "b_test.ts"] } }),
    "b_test c d",
  );
  includes((await project.rhum(["--no-check", "-E", "a.spec.ts"])).all, "@a=test");
});

projectTest(
  "another runner's config gets a pointer to --init, until there are settings",
  async (project) => {
    project.write({ "vitest.config.mts": "", "a_test.ts": 'Deno.test("a", () => {});' });
    green(await project.link().rhum(["--no-check"]), "Found vitest.config.mts", "rhum --init");
    lacks((await project.link({ rhum: {} }).rhum([])).all, "--init", "error");
  },
);

projectTest("a jest key, or a Vite config's test block, gets the pointer too", async (project) => {
  const hint = async (files: Record<string, string>) => (await project.write(files).rhum([])).all;
  lacks(await hint({ "package.json": "{}", "vite.config.js": "export default {};" }), "--init");
  includes(await hint({ "package.json": '{ "jest": {} }' }), "Found package.json");
  const vite = { "package.json": "{}", "vite.config.js": "export default { test: {} };" };
  includes(await hint(vite), "Found vite.config.js");
});

projectTest("a file whose set-up module throws is not run", async (project) => {
  for (const compat of [false, "vitest", "jest"]) {
    project.link({ rhum: { setup: "./setup.js", globals: true, compat } }).write({
      "setup.js": `throw new Error("no stub");`,
      "a.test.js": `console.log("@file"); it("a", () => {}); Deno.test("b", () => {});`,
    });
    const run = await project.rhum(["-A", "--no-check"]);
    red(run, "no stub", "0 passed | 1 failed");
    lacks(run.all, "@file");
  }
});
