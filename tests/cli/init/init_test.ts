// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { Project, projectTest } from "../../support/project.ts";
import {
  empty,
  found,
  init,
  install,
  jsonOf,
  lostIn,
  RUNNERS,
  runPrinted,
  textOf,
} from "./support.ts";

projectTest(
  "--init adds a Vitest config to a deno.jsonc, and changes nothing the second time",
  async (project) => {
    const before =
      '// Top.\r\n{\r\n\t"rhum": { "timeout": 7 }, // Mine.\r\n\t"unstable": ["kv"] /* Last. */\r\n}\r\n';
    (await install(project, RUNNERS.vitest)).write({
      "deno.jsonc": before,
      "tsconfig.json": '{ "extends": "./config/base" }',
      "config/base.json":
        '{ "compilerOptions": { "baseUrl": "..", "paths": { "~/*": ["src/*"] }, "jsxImportSource": "preact", } }',
      "vitest.config.ts": `const dom: string = "jsdom";
      export default async () => ({
        resolve: { alias: [{ find: /^lib(.*)$/, replacement: __dirname + "/src$1.ts" }, { find: "@", replacement: "/src" }] },
        test: { environment: dom, setupFiles: "t/setup", testTimeout: 9, env: { A: '"' }, retry: 1, dir: "t", exclude: ["**/slow/**"] },
      });`,
      "t/a.spec.tsx": 'import "lib/one"; import "@/one"; import "src/one"; import "node:fs";',
      ...empty(
        "src/one.ts",
        "src/b.test.ts",
        "t/setup.ts",
        "t/c_test.ts",
        "t/__tests__/d.ts",
        "t/slow/e.test.ts",
        "t/.f/f.test.js",
      ),
    });
    includes(
      await init(project),
      "test.retry",
      "rhum.timeout would be 9",
      "-A --no-check --parallel --unstable-sloppy-imports",
    );
    const text = textOf(project, "deno.jsonc");
    assert.ok(text.startsWith("// Top.\r\n") && !/[^\r]\n/.test(text));
    includes(text, "}, // Mine.\r\n", '["kv"], /* Last. */\r\n');
    const { rhum, imports: { vitest, ...aliases }, compilerOptions } = jsonOf(
      project,
      "deno.jsonc",
    );
    assert.deepEqual(rhum, {
      timeout: 7,
      compat: "vitest",
      dom: "jsdom",
      clearMocks: true,
      setup: ["./rhum.setup.mjs", "./t/setup.ts"],
    });
    assert.deepEqual(aliases, {
      "@/": "./src/",
      "~/": "./src/",
      "lib/one": "./src/one.ts",
      "src/one": "./src/one.ts",
    });
    assert.equal(vitest, new URL("../../../src/compat/vitest/mod.ts", import.meta.url).href);
    assert.deepEqual(compilerOptions, { jsx: "react-jsx", jsxImportSource: "preact" });
    includes(textOf(project, "rhum.setup.mjs"), 'process.env["A"] = "\\"";');
    assert.deepEqual(await found(project), ["t/.f/f.test.js", "t/a.spec.tsx"]);

    includes(await init(project), "Nothing to change.");
    assert.equal(textOf(project, "deno.jsonc"), text);
    red(
      await project.write({ "deno.jsonc": `\ufeff${text}` }).rhum(["--init"]),
      "byte-order mark",
      "Deno cannot load the config",
    );
  },
);

projectTest("--init reads a CommonJS Jest config with its preset", async (project) => {
  (await install(project, RUNNERS.jest)).write({
    "package.json": "{}",
    "jest.config.js": String.raw`console.log("noise"); setInterval(() => {}, 1000);
      module.exports = { preset: "base", testRegex: "/checks/.*\\.(check|it)\\.jsx?$", restoreMocks: true,
        testPathIgnorePatterns: ["<rootDir>/checks/old/", "/e\\d\\."], setupFilesAfterEnv: ["<rootDir>/own.js"],
        moduleNameMapper: { "^#/(.*)$": "<rootDir>/lib/$1", "\\.svg$": "<rootDir>/lib/stub.js" } };`,
    "node_modules/base/jest-preset.json":
      '{ "clearMocks": true, "setupFilesAfterEnv": ["base/setup"] }',
    "node_modules/base/setup.js": "",
    "checks/a.check.js": 'require("../logo.svg");',
    ...empty(
      "own.js",
      "lib/stub.js",
      "checks/in/b.it.jsx",
      "checks/in/c.test.js",
      "checks/old/d.it.js",
      "checks/e2.it.js",
    ),
  });
  lacks(await init(project), "noise");
  const { rhum, imports } = jsonOf(project);
  assert.deepEqual(rhum, {
    compat: "jest",
    globals: true,
    clearMocks: true,
    setup: ["./rhum.setup.mjs", "./node_modules/base/setup.js", "./own.js"],
  });
  assert.deepEqual([imports["#/"], imports["./logo.svg"]], ["./lib/", "./lib/stub.js"]);
  project.write(empty("checks/later.check.js"));
  assert.deepEqual(await found(project), [
    "checks/a.check.js",
    "checks/in/b.it.jsx",
    "checks/later.check.js",
  ]);
  assert.deepEqual(await found(project, "checks/in"), ["checks/in/b.it.jsx"]);
  assert.deepEqual(await found(project, "--ignore=checks/*.check.js"), ["checks/in/b.it.jsx"]);
});

projectTest("--init gives each package of a pnpm workspace its own config", async (project) => {
  (await install(project, RUNNERS.vitest, RUNNERS.jest)).write({
    "package.json": '{ "devDependencies": { "vitest": "*" } }',
    "pnpm-workspace.yaml": "packages:\r\n  - 'p/*' # All.\r\n  - \"!p/out\"\r\nother:\r\n  - x\r\n",
    "p/a/package.json": '{ "jest": { "testMatch": ["**/*.check.js"] } }',
    "p/b/package.json": "{}",
    "p/b/vite.config.mjs":
      'export default { test: { include: ["t/x.(test|spec).ts"], clearMocks: false } };',
    "p/out/package.json": '{ "jest": {} }',
    ...empty(
      "top.test.ts",
      "p/a/a.check.js",
      "p/a/no.test.js",
      "no_test.ts",
      "x/no_test.ts",
      "p/b/t/x.test.ts",
      "p/b/no.spec.ts",
    ),
  });
  await init(project);
  assert.deepEqual(jsonOf(project).workspace, ["./p/a", "./p/b"]);
  assert.deepEqual(jsonOf(project, "p/a/deno.json").rhum, {
    compat: "jest",
    globals: true,
    clearMocks: false,
  });
  assert.deepEqual(await found(project), ["p/a/a.check.js", "p/b/t/x.test.ts", "top.test.ts"]);
});

projectTest(
  "--init follows Vitest's projects, and names what they cannot share",
  async (project) => {
    (await install(project, RUNNERS.vitest)).write({
      "vitest.config.mjs": `export default { test: { projects: ["p/*",
      { test: { include: ["u/*.js"] } }, { test: { include: ["d/*.js"], environment: "jsdom" } }] } };`,
      "p/a/vitest.config.mjs": 'export default { test: { environment: "happy-dom" } };',
      ...empty("u/a.js", "u/b.js", "d/c.js", "no.test.js", "p/a/a.test.js", "p/b/b.spec.js"),
    });
    includes(await init(project), `a project has "jsdom" as its dom`, "covers all 4 projects");
    assert.equal(jsonOf(project, "p/a/deno.json").rhum.dom, "happy-dom");
    assert.deepEqual(await found(project, "--ignore=d,u/b.js,p/b/*.js"), [
      "p/a/a.test.js",
      "u/a.js",
    ]);
    assert.deepEqual(await found(project), [
      "d/c.js",
      "p/a/a.test.js",
      "p/b/b.spec.js",
      "u/a.js",
      "u/b.js",
    ]);
  },
);

projectTest("--init writes nothing unless all of it can be written", async (project) => {
  const refuses = async (words: string, ...flags: string[]) => {
    const before = readdirSync(project.dir);
    red(await project.rhum(["--init", ...flags]), words);
    assert.deepEqual(readdirSync(project.dir), before);
  };
  await refuses("Cannot find a Vitest or Jest config");
  await refuses("Cannot use --tree with --init", "--tree");
  project.write({ "vitest.config.mjs": 'throw new Error("no database");' });
  await refuses("Cannot evaluate vitest.config.mjs: no database");
  await install(project, RUNNERS.vitest);
  await refuses("Cannot load the config: no database");
  project.write({ "vitest.config.mjs": "export default { test: { env: { A: 1 } } };" });
  await refuses("Cannot find a test file");
  project.write({ "a.test.js": "", "deno.json": "{ oops" });
  await refuses("Cannot read deno.json");
  writeFileSync(join(project.dir, "deno.json"), new Uint8Array([47, 47, 0xe9, 10, 123, 125]));
  await refuses("it is not UTF-8");
});

projectTest("a file that cannot be written takes back the others", async (project) => {
  const { writeAll } = await import("../../../src/cli/init/write_all.ts");
  const texts = new Map([[join(project.dir, "a"), "a"], [join(project.dir, "missing/b"), "b"]]);
  assert.throws(() => writeAll(texts), /Cannot write .*missing\/b.*Nothing was written/);
  assert.deepEqual(readdirSync(project.dir), []);
});

projectTest("--init follows Jest's projects by path, from a TypeScript config", async (project) => {
  (await install(project, RUNNERS.jest)).write({
    "package.json": "{}",
    "jest.config.ts": `const projects: string[] = ["<rootDir>", "<rootDir>/p/*"];
      export default { projects, testMatch: ["<rootDir>/top/*.js"], testTimeout: 9 };`,
    "p/a/jest.config.json": '{ "resetMocks": true, "testMatch": ["**/*.check.js"] }',
    ...empty("top/a.js", "no.test.js", "p/a/a.check.js", "p/a/no.test.js"),
  });
  includes(await init(project), "--no-check --parallel");
  lacks(await init(project.write({ "top/a.js": 'process.chdir("..");' })), "--parallel");
  assert.deepEqual([jsonOf(project).rhum.timeout, jsonOf(project).rhum.resetMocks], [9, undefined]);
  assert.equal(jsonOf(project, "p/a/deno.json").rhum.resetMocks, true);
  assert.deepEqual(await found(project), ["p/a/a.check.js", "top/a.js"]);
});

Deno.test("a browser's projects get a command of their own", async () => {
  const { runsOf } = await import("../../../src/cli/init/run_arguments.ts");
  const files = (...names) => names.map((name) => `/p/${name}.test.js`);
  const runs = runsOf("/p", [
    { files: files("node/a", "both/a", "mixed/a") },
    { files: files("ui/x/a", "both/a", "mixed/b"), inBrowser: true },
  ]);
  assert.deepEqual(runs.map(({ inBrowser, paths }) => [inBrowser, ...paths]), [
    [false, "./both", "./mixed/a.test.js", "./node"],
    [true, "./both", "./mixed/b.test.js", "./ui"],
  ]);
});

const PASSES = 'test("passes", () => {});';

projectTest(
  "--init finds the files that deno.json excludes, or fails and names them",
  async (project) => {
    (await install(project, RUNNERS.jest)).write({
      "package.json": '{ "jest": { "testPathIgnorePatterns": ["no.test"] } }',
      "deno.json": '{ "exclude": ["legacy/", "build"] }',
      "a.test.js": PASSES,
      "legacy/b.test.js": PASSES,
      "legacy/no.test.js": "",
    });
    const said = await init(project);
    includes(said, "Found 2 test files");
    lacks(said, "Not carried over", "--jest");
    green(await runPrinted(project, said), "2 passed");

    project.write({ "deno.json": '{ "test": { "exclude": ["legacy/b.test.js"] } }' });
    const run = await project.rhum(["--init"]);
    red(run, "It leaves out legacy/b.test.js\nIt adds legacy/no.test.js\n", "--jest -A");
    lacks(run.all, "Found 2");
  },
);

projectTest("--init in a workspace's member writes configs that load", async (project) => {
  (await install(project, RUNNERS.jest)).write({
    "package.json": '{ "workspaces": ["p/*"] }',
    "p/a/package.json": '{ "jest": {}, "scripts": { "test": "./run.sh" } }',
    "p/a/tsconfig.json": '{ "compilerOptions": { "jsx": "preserve", "jsxImportSource": "vue" } }',
    "p/a/a.test.ts": 'import { one } from "./one"; test("one", () => expect(one).toBe(1));',
    "p/a/one.ts": "export const one = 1;",
  });
  const member = new Project(join(project.dir, "p/a"));
  const said = await init(member);
  includes(said, "\n  ../../deno.json\n", '"./run.sh" does not run jest itself', "--jest=. -A");
  const run = await runPrinted(member, said);
  green(run, "1 passed");
  lacks(run.all, "Warning");
});

const OLD_VITEST =
  `vitest@1.6.1 vite@5.4.21 @vitejs/plugin-vue@5.2.4 jsdom@26.1.0 vue@3.5.13 node@22.20.0`;

for (const [major, packages] of [[1, OLD_VITEST], [5, RUNNERS.vitest]]) {
  projectTest(
    `--init carries Vitest ${major}'s global set-up, and names what is lost`,
    async (project) => {
      (await install(project, packages)).write({
        "package.json":
          '{ "type": "module", "scripts": { "test": "OWN=a KEY=$SECRET vitest run t/" } }',
        "vitest.config.js": `process.env.COPY = process.env.SECRET;
        export default {
          plugins: [{ name: "vite:own" }],
          define: { __V__: '"v"', "import.meta.env.FLAG": '"on"', "a.b": "1" },
          test: { globalSetup: ["./first.js", "./second.ts"], hookTimeout: 9, expect: { requireAssertions: true } },
        };`,
        "first.js": `export function setup({ provide }) { provide("own", process.env.OWN); }
        export function teardown() { console.log("@first down"); }`,
        "second.ts": `export default () => {
        if (process.env.BREAK) throw new Error("no server");
        return () => console.log("@second down");
      };`,
        "t/a.test.js": `import { expect, inject, test } from "vitest";
        test("a", () => expect([inject("own"), __V__, import.meta.env.FLAG]).toEqual(["a", "v", "on"]));`,
        "other.test.js": "",
      });
      const said = await init(project, { SECRET: "hunter2" });
      assert.deepEqual(
        lostIn(said),
        [
          "plugins (vite:own)",
          "test.expect",
          "test.hookTimeout",
          "define.a.b",
          "the variables COPY, KEY",
        ]
          .map((each) => `vitest.config.js: ${each}`),
      );
      includes(said, "--vitest -A");
      lacks(
        textOf(project, "rhum.setup.mjs") + textOf(project, "rhum.global_setup.mjs"),
        "hunter2",
      );
      const run = await runPrinted(project, said);
      green(run, "1 passed");
      assert.deepEqual(run.log, ["second down", "first down"]);

      const broken = await runPrinted(project, said, { BREAK: "1" });
      red(broken, "no server");
      assert.deepEqual(broken.log, ["first down"]);
    },
  );
}

projectTest(
  "--init carries Jest's global set-up and the thresholds that Deno has",
  async (project) => {
    const jest = {
      globalSetup: "./up.js",
      globalTeardown: "./down.js",
      automock: true,
      coverageThreshold: {
        global: { functions: 90, statements: 80, lines: -3 },
        "./m.js": { lines: 1 },
      },
    };
    (await install(project, RUNNERS.jest)).write({
      "package.json": JSON.stringify({ jest, scripts: { test: "jest -i --coverage" } }),
      "up.js": 'module.exports = async () => { globalThis.server = "s"; process.env.PORT = "7"; };',
      "down.js":
        "exports.__esModule = true; exports.default = () => console.log(`@${server} down`);",
      "m.js": "exports.a = () => 1;\nexports.b = () => 2;",
      "a.test.js": 'test("a", () => expect(process.env.PORT + require("./m.js").a()).toBe("71"));',
    });
    const said = await init(project);
    assert.deepEqual(
      lostIn(said),
      [
        "automock",
        "the coverage threshold of 80 for statements",
        "the coverage threshold of -3 for lines",
        'coverageThreshold["./m.js"]',
      ].map((each) => `Jest's config: ${each}`),
    );
    assert.match(said, / -A --no-check --coverage\n$/);
    assert.ok(!existsSync(join(project.dir, "coverage")));
    const run = await runPrinted(project, said);
    red(run, "1 passed", "Function coverage 50.00% is below the threshold of 90.00%");
    assert.deepEqual(run.log, ["s down"]);
  },
);
