// @ts-nocheck: these tests are untyped.
// What `-u` writes must be what the real runner writes or accepts.

import assert from "node:assert/strict";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { green } from "../../support/checks.ts";
import { addPackages } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { runBin, VERSIONS } from "./compare.ts";
import VALUES from "./fixtures/snapshots/values.cases.js" with { type: "text" };

const VITEST_FILES = {
  "vitest.config.mjs": `export default {
    esbuild: { jsxFactory: "h" },
    oxc: { jsx: { runtime: "classic", pragma: "h" } },
    test: {
      globals: true,
      include: ["*.cases.*"],
      includeSource: ["source.ts"],
      snapshotFormat: { printBasicPrototype: true },
      resolveSnapshotPath: (path, extension) => path.replace(/[^/]*$/, "kept/$&") + extension,
    },
  };`,
  "typed.cases.tsx": `enum Size { Small = 1 }
    const h = (tag: string, props: object) => ({ tag });
    test("é, after types", async (): Promise<void> => {
      const size: Size = Size.Small; expect<object>(<b id={size} /> as object).toMatchInlineSnapshot();
      await expect("whole\\ntext\\n").toMatchFileSnapshot("out/whole.txt");
      expect(size).toMatchSnapshot();
    });`,
  "source.ts": `export const double = (n: number): number => n * 2;
    if (import.meta.vitest) {
      import.meta.vitest.test("in the source", () => expect([double(2)]).toMatchInlineSnapshot());
    }`,
};

const JEST_FILES = {
  "jest.config.json": JSON.stringify({
    testRegex: "cases.js$",
    cacheDirectory: "<rootDir>/.cache",
    snapshotResolver: "./resolver.js",
    prettierPath: null,
  }),
  "resolver.js": `module.exports = {
    resolveSnapshotPath: (path, extension) => path.replace(/[^/]*$/, "kept/$&") + extension,
    resolveTestPath: (path, extension) => path.replace("kept/", "").slice(0, -extension.length),
    testPathForConsistencyCheck: "a/b.js",
  };`,
  "custom.cases.js": `const { toMatchSnapshot } = require("jest-snapshot");
    expect.extend({ toBeShort(text) { return toMatchSnapshot.call(this, text.slice(0, 2), "short"); } });
    test("a custom matcher", () => expect("abc").toBeShort());`,
};

const RUNNERS = {
  vitest: { files: VITEST_FILES, check: "vitest run", update: "vitest run -u" },
  jest: {
    files: JEST_FILES,
    check: "jest --ci -i --no-watchman",
    update: "jest -u -i --no-watchman",
  },
};

function compare(runner, packages, flags) {
  const { files, check, update } = RUNNERS[runner];
  const run = async (project) => {
    const sources = { ...files, "values.cases.js": VALUES, "package.json": "{}" };
    (await addPackages(project, packages)).write(sources);
    const [at, env] = [(path) => join(project.dir, path), { CI: "true" }];
    const rhum = (...args) => project.rhum([`--${runner}`, "-A", ...flags, ...args], env);
    const stored = () => readFileSync(at("kept/values.cases.js.snap"), "utf8");

    const missing = await rhum();
    assert.equal(missing.code, 1);
    assert.match(missing.all, /Missing snapshot: values/);
    green(await rhum("-u"));
    green(await runBin(project, check, env));
    const own = stored();

    rmSync(at("kept"), { recursive: true });
    rmSync(at("out"), { recursive: true, force: true });
    green(await runBin(project.write(sources), update));
    assert.equal(own, stored());

    // The real runner's files pass, and only the entry that no case names is obsolete.
    const skipped = runner === "jest" ? "values that are skipped" : "values > that are skipped";
    appendFileSync(
      at("kept/values.cases.js.snap"),
      `\nexports[\`gone 1\`] = \`1\`;\nexports[\`${skipped} 1\`] = \`1\`;\n`,
    );
    const [real, obsolete] = [await runBin(project, check, env), await rhum()];
    assert.equal(obsolete.code, real.code, obsolete.all);
    if (real.code === 0) return;
    assert.match(obsolete.all, /values.cases.js has 1 obsolete snapshot.*\n +gone 1\n/);
    assert.doesNotMatch(obsolete.all, /does not match|Missing|To update/);
    green(await rhum("-u"));
    assert.deepEqual([/gone/.test(stored()), /skipped/.test(stored())], [false, true]);
  };
  projectTest(`snapshots are those of ${packages.split(" ")[0]} ${flags}`.trim(), run, {
    ignoreOnWindows: "it needs bash",
  });
}

compare("vitest", VERSIONS.vitest[1], ["--no-isolate"]);
compare("vitest", VERSIONS.vitest[0], []);
compare("jest", VERSIONS.jest[1], ["--no-isolate"]);
compare("jest", VERSIONS.jest[0], []);
