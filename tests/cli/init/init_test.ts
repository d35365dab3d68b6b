import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseJsonc } from "../../../src/cli/project/jsonc.ts";
import { includes, lacks, red } from "../../support/checks.ts";
import { type Project, projectTest, ROOT } from "../../support/project.ts";

const textOf = (project: Project, path = "deno.json") =>
  readFileSync(join(project.dir, path), "utf8");
// deno-lint-ignore no-explicit-any
const jsonOf = (project: Project, path?: string): any => parseJsonc(textOf(project, path));
const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));

async function init(project: Project): Promise<string> {
  const run = await project.rhum(["--init"]);
  assert.equal(run.code, 0, run.all);
  return run.stdout;
}

/** The files that Deno itself picks for the command's arguments. */
async function found(project: Project, ...words: string[]): Promise<string[]> {
  const cli = (path: string) =>
    JSON.stringify(new URL(`../../../src/cli/${path}.ts`, import.meta.url));
  const { stdout, all } = await project.deno([
    "eval",
    "-c",
    join(ROOT, "deno.json"),
    `
    import { parseArguments } from ${cli("arguments/arguments")};
    import { discover } from ${cli("project/discovery")};
    import { readProjects } from ${cli("project/projects")};
    import { withCompatIgnore, withCompatPaths } from ${cli("project/test_paths")};
    const [args, projects] = [parseArguments(${JSON.stringify(words)}), await readProjects([])];
    args.flags = withCompatIgnore(args.flags, projects);
    console.log(JSON.stringify(await discover(args, withCompatPaths(args.paths, projects, args.flags))));`,
  ]);
  const { files, error } = JSON.parse(stdout);
  assert.equal(error, undefined, all);
  const root = new URL(`file://${project.dir}/`).href;
  return files.map((url: string) => url.slice(root.length)).sort();
}

projectTest(
  "--init adds a Vitest config to a deno.jsonc, and changes nothing the second time",
  async (project) => {
    const before =
      '\ufeff// Top.\r\n{\r\n\t"rhum": { "timeout": 7 }, // Mine.\r\n\t"unstable": ["kv"] /* Last. */\r\n}\r\n';
    project.write({
      "deno.jsonc": before,
      "tsconfig.json": '{ "extends": "./config/base" }',
      "config/base.json":
        '{ "compilerOptions": { "baseUrl": "..", "paths": { "~/*": ["src/*"] }, "jsxImportSource": "preact", } }',
      "vitest.config.ts": `const dom: string = "jsdom";
      export default async () => ({
        resolve: { alias: [{ find: /^lib(.*)$/, replacement: __dirname + "/src$1.ts" }, { find: "@", replacement: "/src" }] },
        test: { environment: dom, setupFiles: "t/setup", testTimeout: 9, env: { A: '"' }, bail: 1, dir: "t", exclude: ["**/slow/**"] },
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
      "test.bail",
      "byte-order mark",
      "rhum.timeout would be 9",
      "-A --no-check --parallel --unstable-sloppy-imports",
    );
    const text = textOf(project, "deno.jsonc");
    assert.ok(text.startsWith("\ufeff// Top.\r\n") && !/[^\r]\n/.test(text));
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
    project.write({ "deno.jsonc": text.slice(1) });
    assert.deepEqual(await found(project), ["t/.f/f.test.js", "t/a.spec.tsx"]);

    includes(await init(project), "Nothing to change.");
    assert.equal(textOf(project, "deno.jsonc"), text.slice(1));
  },
);

projectTest("--init reads a CommonJS Jest config with its preset", async (project) => {
  project.write({
    "package.json": "{}",
    "jest.config.js": String.raw`console.log("noise"); setInterval(() => {}, 1000);
      module.exports = { preset: "base", testRegex: "/checks/.*\\.(check|it)\\.jsx?$", restoreMocks: true,
        testPathIgnorePatterns: ["<rootDir>/checks/old/", "/e\\d\\."], setupFilesAfterEnv: ["<rootDir>/own.js"],
        moduleNameMapper: { "^#/(.*)$": "<rootDir>/lib/$1", "\\.svg$": "<rootDir>/lib/stub.js" } };`,
    "node_modules/base/jest-preset.json":
      '{ "clearMocks": true, "setupFilesAfterEnv": ["base/setup"] }',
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
    setup: ["./rhum.setup.mjs", "base/setup", "./own.js"],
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
  project.write({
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
  includes(await init(project), "Nothing to change.");
});

projectTest(
  "--init follows Vitest's projects, and names what they cannot share",
  async (project) => {
    project.write({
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

projectTest("--init gives a Vitest browser project a command of its own", async (project) => {
  const browser = { enabled: true, headless: true, viewport: {} };
  const projects = [
    { test: { include: ["{node,both}/*.test.js", "mixed/a.test.js"] } },
    { test: { include: ["{ui,both}/**/*.test.js", "mixed/b c.test.js"], browser } },
  ];
  const said = await init(project.write({
    "package.json": "{}",
    "vitest.config.mjs": `export default ${JSON.stringify({ test: { projects } })};`,
    ...empty(
      ...["node/a", "both/a", "ui/x/a", "mixed/a", "mixed/b c"].map((name) => `${name}.test.js`),
    ),
  }));
  assert.deepEqual(said.match(/(?<=--parallel ).*/g), [
    "./both ./mixed/a.test.js ./node",
    "--browser ./both './mixed/b c.test.js' ./ui",
  ]);
  assert.deepEqual(said.match(/test\.browser.*/g), ["test.browser.viewport"]);
});

projectTest("--init follows Jest's projects by path, from a TypeScript config", async (project) => {
  project.write({
    "jest.config.ts": `const projects: string[] = ["<rootDir>", "<rootDir>/p/*"];
      export default { projects, testMatch: ["<rootDir>/top/*.js"], testTimeout: 9 };`,
    "p/a/jest.config.json": '{ "testEnvironment": "jsdom", "testMatch": ["**/*.check.js"] }',
    ...empty("top/a.js", "no.test.js", "p/a/a.check.js", "p/a/no.test.js"),
  });
  includes(await init(project), "--no-check --parallel");
  lacks(await init(project.write({ "top/a.js": 'process.chdir("..");' })), "--parallel");
  assert.deepEqual([jsonOf(project).rhum.timeout, jsonOf(project).rhum.dom], [9, undefined]);
  assert.equal(jsonOf(project, "p/a/deno.json").rhum.dom, "jsdom");
  assert.deepEqual(await found(project), ["p/a/a.check.js", "top/a.js"]);
});

projectTest("--init loads a config with Vite's loader, and a workspace file without", async (p) => {
  p.write({
    "node_modules/vitest/package.json": '{ "version": "3.0.0" }',
    "node_modules/vite/package.json": '{ "type": "module", "main": "index.js" }',
    "node_modules/vite/index.js":
      "export const loadConfigFromFile = () => ({ config: { test: { testTimeout: 11 } } });",
    "vitest.workspace.mjs": 'export default ["p/*"];',
    "p/a/vitest.config.ts": "Only Vite can read this.",
    ...empty("p/a/a.test.js", "no.test.js"),
  });
  await init(p);
  assert.equal(jsonOf(p, "p/a/deno.json").rhum.timeout, 11);
  assert.deepEqual(await found(p), ["p/a/a.test.js"]);
});
