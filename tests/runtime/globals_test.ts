// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { bareGlobals, filesBesideTests } from "../support/bare_globals.ts";
import { green } from "../support/checks.ts";
import { mayRun, projectTest, ROOT } from "../support/project.ts";

Deno.test("code that runs beside tests names no global", { ignore: !mayRun }, () => {
  const found = filesBesideTests(`${ROOT}/src`).flatMap((file) =>
    bareGlobals(Deno.readTextFileSync(`${ROOT}/src/${file}`)).map(({ name }) => `${file}: ${name}`)
  );
  assert.ok(
    found.length === 0,
    "A test may remove these. Import each from src/runtime/globals.ts, or, if that lacks it, " +
      `import \`live\` and write live.Name:\n${[...new Set(found)].join("\n")}`,
  );
});

Deno.test("a global is told from a local name, a key and a type", () => {
  const source = `import { Set } from "./a.ts";
    function f([, URL], { a: Date = Error }): Promise<Map> { return [URL, Date, new Set(), x.Math]; }
    export const g = () => ({ JSON, Proxy: new URL(Symbol() as String) });\n`;
  const names = new Set(bareGlobals(source).map(({ name }) => name));
  assert.deepEqual([...names].sort(), ["Error", "JSON", "Symbol", "URL", "x"]);
});

for (const way of ["deleted", "undefined", "throwing"]) {
  projectTest(`Rhum works while each global in turn is ${way}`, async (project) => {
    const fixture = Deno.readTextFileSync(`${ROOT}/tests/runtime/without_globals.js`);
    project.link().write({ "a_test.js": fixture });
    const run = await project.test(["-A", "-u"], { WAY: way });
    green(run, "0 failed");
    assert.ok(run.results.length > 300, run.all);
  });
}
