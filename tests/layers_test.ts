// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { projectTest, ROOT } from "./support/project.ts";

/** What each folder of src/ may import. docs/architecture.md draws it. */
const MAY_IMPORT = {
  values: [],
  cleanup: [],
  asserts: ["@std/assert"],
  doubles: ["values", "cleanup", "asserts"],
  expect: ["values", "cleanup", "asserts", "doubles", "@std/fmt/colors"],
  runner: ["values", "cleanup", "asserts", "doubles"],
  fakes: ["values", "cleanup", "doubles", "node", "@sinonjs/fake-timers"],
  bench: ["values"],
  cli: ["values", "runner", "node", "@std/fmt/colors"],
};

projectTest("imports point one way, and the portable folders never name Deno", () => {
  assert.deepEqual(readdirSync(`${ROOT}/src`).sort(), Object.keys(MAY_IMPORT).sort());
  for (const [folder, allowed] of Object.entries(MAY_IMPORT)) {
    for (const file of readdirSync(`${ROOT}/src/${folder}`)) {
      const code = Deno.readTextFileSync(`${ROOT}/src/${folder}/${file}`).replace(
        /^ *(\/\/|\/?\*).*$/gm,
        "",
      );
      for (const [, specifier] of code.matchAll(/^(?:import|export|\}).* from "([^"]+)";$/gm)) {
        const target = /^\.\.\/(\w+)|^(node):/.exec(specifier)?.slice(1).find(Boolean) ?? specifier;
        assert.ok(
          target.startsWith("./") || allowed.includes(target),
          `${folder}/${file} imports ${specifier}`,
        );
      }
      if (!["runner", "fakes", "cli"].includes(folder)) {
        assert.doesNotMatch(code, /\bDeno\.\w/, file);
      }
    }
  }
});
