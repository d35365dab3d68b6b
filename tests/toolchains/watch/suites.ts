// Suites in which each test depends on a file in one way. A case has the name of its file.

const test = (name: string, head = "", body = "") => ({
  [`${name}.test.js`]: `${head}\ntest("${name}", async () => { ${body} });`,
});
const ONE = "export default 1;";

export const VITEST_CONFIG = `import { readFileSync } from "node:fs";
import vue from "@vitejs/plugin-vue";
import { alias } from "./tools/alias.js";
const virtual = {
  name: "virtual",
  resolveId: (id) => id.startsWith("virtual:") ? "\\0" + id : null,
  load(id) {
    if (!id.startsWith("\\0virtual:")) return;
    this.addWatchFile(process.cwd() + "/data/read.txt");
    const text = JSON.stringify(readFileSync("data/read.txt", "utf8"));
    return 'import "@/behind.js"; export default ' + text;
  },
};
export default {
  plugins: [vue(), virtual],
  resolve: { alias },
  test: {
    globals: true,
    setupFiles: "tools/setup.js",
    globalSetup: "tools/global.js",
    server: { deps: { inline: ["inlined"] } },
    forceRerunTriggers: ["**/*.sql"],
  },
};`;

export const VITEST_SUITE = {
  ".gitignore": "node_modules",
  "package.json": '{ "type": "module", "scripts": { "test": "vitest" } }',
  "vitest.config.js": VITEST_CONFIG,
  "tools/alias.js": 'export const alias = { "@": process.cwd() + "/src" };',
  "tools/setup.js": 'import "./for_setup.js";',
  "tools/for_setup.js": "",
  "tools/global.js":
    'import "./for_global.js"; export default () => () => console.log("torn down");',
  "tools/for_global.js": "",
  "data/read.txt": "1",
  "data/out.txt": "1",
  "src/deep.ts": ONE,
  "src/middle.js": 'export { default } from "@/deep";',
  "src/behind.js": "",
  "src/for_package.js": "",
  "node_modules/inlined/package.json": '{ "type": "module", "main": "index.js" }',
  "node_modules/inlined/index.js": 'import "@/for_package.js";',
  "src/in_vue.js": ONE,
  "src/App.vue":
    '<script setup>import one from "./in_vue.js";</script><template>{{ one }}</template>',
  "src/real.js": "export default 2;",
  "src/__mocks__/real.js": ONE,
  "src/actual.js": ONE,
  "src/pages/a.js": ONE,
  ...test("deep", 'import one from "./src/middle";', "expect(one).toBe(1);"),
  ...test("virtual", 'import text from "virtual:text";', 'expect(text).toBe("1");'),
  ...test("vue", 'import "./src/App.vue";'),
  ...test("mock", 'import one from "./src/real"; vi.mock("./src/real");', "expect(one).toBe(1);"),
  ...test("actual", 'import "inlined";', 'await vi.importActual("./src/actual");'),
  ...test("stored", 'const check = () => expect("1").toMatchFileSnapshot("data/out.txt");'),
  ...test("glob", "", 'expect(Object.values(import.meta.glob("./src/pages/*"))).toHaveLength(1);'),
};

export const JEST_CONFIG = `module.exports = {
  ...require("./tools/mapper"),
  roots: ["tests"],
  cacheDirectory: "node_modules/.cache",
  setupFilesAfterEnv: ["./tools/setup.js"],
  globalSetup: "./tools/global.js",
};`;

const JEST_TESTS = {
  ...test("deep", "", 'expect(require("../src/middle")).toBe(1);'),
  ...test("mock", 'jest.mock("../src/real");', 'expect(require("../src/real")).toBe(1);'),
  ...test("actual", "", 'jest.requireActual("../src/actual");'),
};

export const JEST_SUITE = {
  ".gitignore": "node_modules",
  "package.json": '{ "scripts": { "test": "jest" } }',
  "jest.config.js": JEST_CONFIG,
  "tools/mapper.js":
    'exports.moduleNameMapper = { "^@/(.*)": "<rootDir>/src/$1", "^a$": "<rootDir>/tools/a.js" };',
  "tools/setup.js": 'require("./for_setup");',
  "tools/for_setup.js": "",
  "tools/global.js": 'require("./for_global"); module.exports = () => {};',
  "tools/for_global.js": "",
  "src/deep.js": "module.exports = 1;",
  "src/middle.js": 'module.exports = require("@/deep");',
  "src/real.js": "module.exports = 2;",
  "src/__mocks__/real.js": "module.exports = 1;",
  "src/actual.js": "",
  "tools/a.js": "",
  "tests/__mocks__/some-package.js": "",
  ...Object.fromEntries(Object.entries(JEST_TESTS).map(([name, text]) => [`tests/${name}`, text])),
};
