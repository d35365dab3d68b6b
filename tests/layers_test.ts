// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { projectTest, ROOT } from "./support/project.ts";

/** What each folder of src/ may import. docs/architecture.md draws it. */
const MAY_IMPORT = {
  values: [],
  cleanup: ["values"],
  asserts: ["values", "@std/assert"],
  doubles: ["values", "cleanup", "asserts"],
  expect: ["values", "cleanup", "asserts", "doubles", "@std/fmt/colors"],
  runner: ["values", "cleanup", "asserts", "doubles"],
  bdd: ["values", "cleanup", "runner"],
  fakes: ["values", "cleanup", "doubles", "node", "@sinonjs/fake-timers"],
  bench: ["values"],
  browser: ["values", "cleanup", "runner", "expect", "node", "@std/fmt/colors"],
  cli: ["values", "runner", "browser", "node", "@std/fmt/colors"],
};

/** Each source file, with its code and what it imports: a path under src/, or a bare name. */
function* modules() {
  for (const file of readdirSync(`${ROOT}/src`, { recursive: true })) {
    if (!file.endsWith(".ts")) continue;
    const code = Deno.readTextFileSync(`${ROOT}/src/${file}`).replace(/^ *(\/\/|\/?\*).*$/gm, "");
    const imports = [...code.matchAll(/^(?:import|export|\}).* from "([^"]+)";$/gm)]
      .map(([, name]) => name.startsWith(".") ? join(dirname(file), name) : name);
    yield { file, code, imports };
  }
}

projectTest("imports point one way, and the portable folders never name Deno", () => {
  assert.deepEqual(readdirSync(`${ROOT}/src`).sort(), Object.keys(MAY_IMPORT).sort());
  for (const { file, code, imports } of modules()) {
    const [folder] = file.split("/");
    for (const name of imports) {
      const target = /^(\w+)[/:]/.exec(name)?.[1] ?? name;
      assert.ok([folder, ...MAY_IMPORT[folder]].includes(target), `${file} imports ${name}`);
    }
    if (!["runner", "bdd", "fakes", "browser", "cli"].includes(folder)) {
      assert.doesNotMatch(code, /(?<!")\bDeno\.\w/, file);
    }
  }
});

projectTest("the lifecycle knows scopes, not doubles", () => {
  const { imports } = modules().find(({ file }) => file === "runner/lifecycle.ts");
  assert.deepEqual(imports.filter((name) => name.startsWith("doubles/")), []);
});
