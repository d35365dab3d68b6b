// @ts-nocheck: tests need no annotations
import config from "../../deno.json" with { type: "json" };
import { green, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

function runValues(project, dom, specifier) {
  project.link({ rhum: { dom, globals: true } });
  const settings = JSON.parse(Deno.readTextFileSync(`${project.dir}/deno.json`));
  settings.imports[dom] = specifier;
  return project.write({
    "deno.json": JSON.stringify(settings),
    "a_test.js": Deno.readTextFileSync(new URL("fixtures/values.js", import.meta.url)),
  }).rhum(["-A", "--no-check"]);
}

for (const alias of ["oldest-jsdom", "newest-jsdom", "oldest-happy-dom", "happy-dom"]) {
  const [dom, specifier] = [alias.replace(/^\w+est-/, ""), config.imports[alias]];
  projectTest(`values pass between Deno and ${specifier}`, async (project) => {
    green(await runValues(project, dom, specifier), "9 passed");
  });
}

for (const dom of ["jsdom", "happy-dom"]) {
  projectTest(
    `a ${dom} that is too old is refused, with the version to install`,
    async (project) => {
      project.write({ "old.js": "export class JSDOM {} export class GlobalWindow {}" });
      const run = await runValues(project, dom, "./old.js");
      red(run, `this version of ${dom} is too old. Install version 20 or later`);
    },
  );
}
