// @ts-nocheck: these tests are untyped.
// What only a project's own compilers and file search get right, on Vitest and on Rhum.

import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { addPackages } from "../../support/packages.ts";
import { Project, projectTest } from "../../support/project.ts";
import { assertSameVerdicts, install, runRhum, runVitest, VERSIONS } from "./suites.ts";

const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions });
const fields = (title) =>
  `class Base { size = 1; }
  class Box extends Base { size: number; }
  test("${title}", () => expect(new Box().size).toBe(1));`;

for (const major of VERSIONS.keys()) {
  projectTest(`each folder is compiled and searched as by Vitest ${major}`, async (project) => {
    const markup = major < 5
      ? 'esbuild: { include: /\\.[jt]s$/, exclude: [], loader: "tsx", jsxFactory: "h" }'
      : `plugins: [{ name: "markup", enforce: "pre", transform: (code, id) => id.includes("markup")
          ? vite.transformWithOxc(code, id, { lang: "jsx", jsx: { runtime: "classic", pragma: "h" } })
          : null }]`;
    (await install(project, major)).write({
      "vitest.config.js": `import * as vite from "vite";
        export default { ${markup}, test: { globals: true, include: ["app/**/*.spec.*"] } };`,
      "app/assigned/tsconfig.json": tsconfig({
        useDefineForClassFields: false,
        experimentalDecorators: true,
      }),
      "app/assigned/fields.spec.ts": `${fields("a field without a value is left as it was")}
        export const places = [];
        const Inject = (_target, _key, place) => void places.push(place);
        class Service { constructor(name, @Inject box) {} }
        test("a parameter has a decorator", () => expect(places).toEqual([1]));`,
      "app/defined/tsconfig.json": tsconfig({ useDefineForClassFields: true, target: "es2022" }),
      "app/defined/fields.spec.ts": fields("fails: a field without a value is defined anew"),
      "app/markup.spec.js":
        'const h = (tag) => tag; test("a .js file may have JSX", () => expect(<b />).toBe("b"));',
      "app/addon.spec.js": `test("from 5: a native addon loads", async () => {
        const { parseAst } = await import(["rolldown", "parseAst"].join("/"));
        expect(parseAst("1").type).toBe("Program");
      });`,
      "outside/linked.spec.js": 'test("fails: it is in a linked folder", () => expect.fail());',
      "deno.json": '{ "exclude": ["app/defined"] }',
    });
    symlinkSync(join(project.dir, "outside"), join(project.dir, "app/linked"), "junction");
    const run = await runRhum(project);
    assertSameVerdicts(run, await runVitest(project), major);
    assert.deepEqual([run.cases.length, run.errors], [6, []]);
  });
}

projectTest("a member of a workspace runs its own Svelte components", async (root) => {
  await addPackages(root, `${VERSIONS.get(5)} svelte@5.56.4 @sveltejs/vite-plugin-svelte@7.2.0`);
  root.write({
    "package.json": '{ "workspaces": ["web"], "scripts": { "test": "exit 1" } }',
    "root.spec.js": 'throw new Error("not the member\'s");',
  });
  const member = new Project(join(root.dir, "web")).write({
    "package.json": '{ "type": "module", "scripts": { "test": "vitest run" } }',
    "vite.config.js": `import { svelte } from "@sveltejs/vite-plugin-svelte";
      export default {
        plugins: [svelte()],
        resolve: { conditions: ["browser"] },
        test: { globals: true, environment: "jsdom", server: { deps: { inline: ["svelte"] } } },
      };`,
    "Counter.svelte": `<script>
      let { start } = $props();
      if (start < 0) throw new RangeError("below zero");
      let count = $state(start);
    </script>
    <button onclick={() => count++}>{count}</button>`,
    "counter.spec.js": `import { flushSync, mount } from "svelte";
      import Counter from "./Counter.svelte";
      const show = (start) => mount(Counter, { target: document.body, props: { start } });
      test("counts", () => {
        show(1);
        flushSync();
        document.querySelector("button").click();
        flushSync();
        expect(document.body.textContent).toBe("2");
      });
      test("throws", () => void show(-1));`,
  });
  const run = await runRhum(member);
  assert.deepEqual(run.results, ["counts: ok", "throws: FAILED"], run.all);
  assert.match(run.stdout, /RangeError: below zero[^]*\.\/Counter\.svelte:3:\d+/);
});
