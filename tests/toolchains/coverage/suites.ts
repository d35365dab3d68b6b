// Small suites whose coverage is uneven in each way that a runner counts.

import { JEST, NODE, VITEST } from "../../support/packages.ts";

const SIGN =
  `(n) {\n  if (n > 0) {\n    return "é plus";\n  }\n  return n < 0 ? "minus" : "zero";\n}\n`;
const IGNORED = ["istanbul", "v8", "c8"].map((tool) =>
  `\n/* ${tool} ignore next -- @preserve */\nexport const ${tool} = () => 1;\n`
).join("");

const SOURCES = {
  "src/sign.ts": `interface Unused { a: 1 }\nexport function sign${SIGN.replace("n", "n: number")}`,
  "src/twice.js": `export function twice${SIGN}${IGNORED}`,
  "src/mocked.js": `export function mocked${SIGN}`,
  "src/never loaded.js": `export function never${SIGN}`,
  "src/left_out.js": `export function leftOut${SIGN}`,
};

export const VITEST_SUITE = {
  ...SOURCES,
  "package.json": '{ "type": "module", "scripts": { "test": "vitest" } }',
  "src/Hello.vue": `<script setup lang="ts">
const props = defineProps<{ loud: boolean }>();
function unused() {
  return props.loud;
}
</script>
<template>
  <b v-if="loud" @click="unused">HELLO</b>
  <i v-else>hello</i>
</template>
<style scoped>b { color: red }</style>\n`,
  "a.test.js": `import { sign } from "./src/sign";
import { mocked } from "./src/mocked";
import "./src/left_out";
vi.mock("./src/mocked", () => ({ mocked: () => 1 }));
test("a", () => expect([sign(1), mocked()]).toEqual(["é plus", 1]));`,
  "b.test.js": `import { sign } from "./src/sign";
import { createSSRApp } from "vue";
import { renderToString } from "vue/server-renderer";
import Hello from "./src/Hello.vue";
test("vue", async () => expect(await renderToString(createSSRApp(Hello, { loud: true }))).toContain("HELLO"));
test("b", async () => {
  (await import("./src/twice")).twice(1);
  vi.resetModules();
  (await import("./src/twice")).twice(sign(0) ? -1 : 0);
  vi.useFakeTimers({ toFake: ["setTimeout", "queueMicrotask"] });
});`,
};

export function vitestConfig(coverage: object): Record<string, string> {
  const usual = { include: ["src/**"], exclude: ["**/left_out.js"], reporter: ["text", "json"] };
  const test = JSON.stringify({ globals: true, coverage: { ...usual, ...coverage } });
  return {
    "vitest.config.js":
      `import vue from "@vitejs/plugin-vue";\nexport default { plugins: [vue()], test: ${test} };`,
  };
}

export const JEST_SUITE = {
  ...SOURCES,
  "package.json": '{ "scripts": { "test": "jest" } }',
  ".babelrc": JSON.stringify({
    presets: ["@babel/preset-typescript"],
    plugins: ["@babel/plugin-transform-modules-commonjs"],
  }),
  "src/plain.cjs": `exports.plain = function ${SIGN}`,
  "a.test.js": `import { sign } from "./src/sign";
import { mocked } from "./src/mocked";
import "./src/left_out";
jest.mock("./src/mocked", () => ({ mocked: () => 1 }));
test("a", () => expect([sign(1), mocked()]).toEqual(["é plus", 1]));`,
  "b.test.js": `test("b", () => {
  require("./src/plain.cjs").plain(1);
  require("./src/twice").twice(1);
  jest.resetModules();
  require("./src/twice").twice(require("./src/sign").sign(0) ? -1 : 0);
  jest.useFakeTimers();
});`,
};

export function jestConfig(options: object): Record<string, string> {
  const usual = {
    collectCoverageFrom: ["src/**", "!**/left_out.js"],
    coverageReporters: ["text", "json"],
    cacheDirectory: "node_modules/.cache",
  };
  return { "jest.config.json": JSON.stringify({ ...usual, ...options }) };
}

const PROVIDERS = (version: string) =>
  `@vitest/coverage-v8@${version} @vitest/coverage-istanbul@${version} vue@3.5.48 ${NODE}`;
const BABEL =
  `@babel/preset-typescript@7.29.17 @babel/plugin-transform-modules-commonjs@7.29.17 ${NODE}`;

/** The packages of the newest and the oldest version of each runner. */
export const PACKAGES = {
  "Vitest 5": `${VITEST} @vitejs/plugin-vue@6.1.2 ${PROVIDERS(VITEST.split(/[@ ]/)[1])}`,
  "Vitest 1": `vitest@1.6.1 @vitejs/plugin-vue@5.2.4 ${PROVIDERS("1.6.1")}`,
  "Jest 30": `${JEST} ${BABEL}`,
  "Jest 27": `jest@27.5.1 ${BABEL}`,
};
