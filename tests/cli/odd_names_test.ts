// @ts-nocheck: these tests are untyped.
// Each run holds many files, in a project whose own folder has an odd name too.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as fc from "fast-check";
import { green, includes, lacks, red } from "../support/checks.ts";
import { isWindows, Project, projectTest } from "../support/project.ts";

const SIGNS = [..."%#[]{}!, '$&()+;=@^~`é日😀", "%20", "%2F", "[id]", ...isWindows ? [] : '?*"|'];
const STARTS = await Array.fromAsync(
  await fc.sample(fc.array(fc.constantFrom(...SIGNS), { minLength: 1, maxLength: 3 }), {
    seed: 7,
    numRuns: 8,
  }),
);

/** Between them the names hold every sign, and some differ only by how one might be misread. */
function makePaths(ending) {
  const name = (i) =>
    [...STARTS[i], "n", ...SIGNS.filter((_, at) => at % STARTS.length === i), i].join("");
  const generated = [0, 2, 4, 6].map((i) => `${name(i)}/${name(i + 1)}`);
  const twins = ["a b", "a%20b", "!a", "-a", "app/[id]/a", ...isWindows ? [] : ["a?b", "x*/a"]];
  return [...generated, ...twins].map((path) => path + ending);
}

/** A test in a project whose folder has every sign in its name, beside one that a glob would match. */
function oddTest(name, rhum, fn, options) {
  projectTest(name, async ({ dir }) => {
    const folder = join(dir, `p${SIGNS.join("")}`);
    mkdirSync(folder);
    const decoy = folder.replace(/[*?]/g, "x");
    if (decoy !== folder) new Project(decoy).write({ "a.spec.js": "throw new Error('decoy');" });
    const project = new Project(folder).link(rhum ? { rhum: { globals: true, ...rhum } } : {});
    const ending = rhum?.compat ? ".spec.ts" : ".test.ts";
    const paths = makePaths(ending);
    const prelude = rhum?.compat
      ? ""
      : `import { expect } from "rhum"; import { it } from "rhum/bdd"; `;
    await fn({
      project,
      paths,
      count: paths.length,
      write: (source) =>
        project.write(Object.fromEntries(paths.map((p, i) => [p, prelude + source(i, p)]))),
      read: (path) => readFileSync(join(folder, path), "utf8"),
      run: (...words) => project.rhum(["--no-check", "--flat", ...words]),
    });
  }, options);
}

const logs = (i) => `it("case ${i}", () => console.log("@${i}"));`;
const ran = (...runs) => runs.flatMap(({ log }) => log.map(Number)).sort((a, b) => a - b);
const asArgument = (path) => path.startsWith("-") ? `./${path}` : path;
const specifierOf = (path) => JSON.stringify(`./${encodeURIComponent(basename(path))}`);

for (const rhum of [undefined, { compat: "vitest" }, { compat: "jest" }]) {
  const mode = rhum ? `under ${rhum.compat}` : "with no settings";

  oddTest(`each oddly named file runs once, however it is chosen, ${mode}`, rhum, async (t) => {
    t.write(logs);
    const all = [...t.paths.keys()];
    const tops = t.paths.map((path) => asArgument(path.split("/")[0]));
    for (const words of [[], tops, ["--no-isolate"], ["**/*.ts"]]) {
      const run = await t.run(...words);
      green(run, `${t.count} passed`);
      assert.deepEqual(ran(run), all, run.all);
      lacks(run.all, "warning", "own isolate", "of their own");
    }
    assert.deepEqual(ran(await t.run("--shard=1/2"), await t.run("--shard=2/2")), all);
    const some = [...t.paths.entries()].filter(([, path]) => /^(a[%?]|app)/.test(path));
    const run = await t.run(...some.map(([, path]) => path.replace("]/a.", "]/*.")));
    assert.deepEqual(ran(run), some.map(([i]) => i), run.all);
  });

  oddTest(`a failure shows its own file's lines and name, ${mode}`, rhum, async (t) => {
    t.write((i) => `\nit("case ${i}", () => { expect(${i}).toBe(-1); });`);
    for (const flag of ["--parallel", "--no-isolate"]) {
      const run = await t.run(flag, "--junit-path=report.xml");
      red(run, `0 passed | ${t.count} failed`);
      for (const [i, path] of t.paths.entries()) {
        includes(run.all, `case ${i} => ./${path}:2:1`, `> 2 | it("case ${i}"`, `at ./${path}:2:`);
        const escaped = path.replace(
          /[&'"]/g,
          (s) => `&${{ "&": "amp", "'": "apos" }[s] ?? "quot"};`,
        );
        includes(t.read("report.xml"), `classname="./${escaped}"`);
      }
      if (isWindows) continue;
      const [, command] = /first failure again:\n(.*)/.exec(run.stdout);
      red(await t.project.shell(command), "0 passed | 1 failed");
    }
  });

  oddTest(`-u writes each snapshot for its own file, ${mode}`, rhum, async (t) => {
    t.write((i) =>
      `it("a", async () => { expect(${i}).toMatchInlineSnapshot(); await expect(${i}).toMatchSnapshot(); });`
    );
    green(await t.run("-u"), `${t.count} passed`);
    for (const [i, path] of t.paths.entries()) {
      includes(t.read(path), `toMatchInlineSnapshot(\`${i}\`)`);
      includes(t.read(join(dirname(path), "__snapshots__", `${basename(path)}.snap`)), `\`${i}\``);
    }
    green(await t.run("--no-isolate"), `${t.count} passed`);
  });

  const mock = { vitest: "vi.mock", jest: "jest.mock" }[rhum?.compat] ?? "mockModule";
  const setup = `./set${SIGNS.join("")}up.js`;
  oddTest(
    `mocks, set-up modules and changes reach odd names, ${mode}`,
    { ...rhum, setup },
    async (t) => {
      const depOf = (path) => path.replace(/\.\w+\.ts$/, ".dep.ts");
      t.project.write({ [setup]: "globalThis.isSetUp = true;" });
      for (const path of t.paths) t.project.write({ [depOf(path)]: "export const n = -1;" });
      t.write((i, path) =>
        `import { mockModule } from "rhum/fakes"; import { n } from ${specifierOf(depOf(path))};
      ${mock}(${specifierOf(depOf(path))}, () => ({ n: ${i} }));
      it("a", () => { expect(isSetUp).toBe(true); console.log("@" + n); });`
      );
      const all = [...t.paths.keys()];
      const whole = await t.run("-A");
      assert.deepEqual(ran(whole), all, whole.all);
      const related = await t.run("-A", `--related=${setup}`);
      assert.deepEqual(ran(related), all, related.all);
      if (isWindows) return;
      await t.project.shell(
        "git init -q; git add .; git -c user.name=a -c user.email=a@b commit -qm a",
      );
      const some = all.filter((i) => i % 2);
      for (const i of some) t.project.write({ [depOf(t.paths[i])]: "export const n = -2;" });
      const changed = await t.run("-A", "--changed");
      assert.deepEqual(ran(changed), some, changed.all);
    },
  );
}

for (const rhum of [undefined, { compat: "vitest" }]) {
  oddTest(
    `a page runs, updates and reports odd names${rhum ? ", under vitest" : ""}`,
    rhum,
    async (t) => {
      const paths = rhum ? t.paths : makePaths(".test.browser.ts");
      const prelude = rhum ? "" : `import { expect } from "rhum"; import { it } from "rhum/bdd";`;
      for (const [i, path] of paths.entries()) {
        t.project.write({
          [path]: `${prelude} it("writes", () => { expect(${i}).toMatchInlineSnapshot(); });\n` +
            `it("case ${i}", () => { expect(${i}).toBe(-1); });`,
        });
      }
      const run = await t.run("--browser", "-u");
      red(run, `${t.count} passed | ${t.count} failed`);
      for (const [i, path] of paths.entries()) {
        includes(t.read(path), `toMatchInlineSnapshot(\`${i}\`)`);
        includes(run.all, `case ${i} => ./${path}:2:1`, `> 2 | it("case ${i}"`, `./${path}:2:3`);
      }
    },
    { ignoreOnWindows: "it needs a browser" },
  );
}
