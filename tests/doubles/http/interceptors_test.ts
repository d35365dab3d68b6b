// @ts-nocheck: tests need no annotations
import config from "../../../deno.json" with { type: "json" };
import { green } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const fixture = (name) => Deno.readTextFileSync(new URL(`fixtures/${name}.js`, import.meta.url));

function write(project, name, rhum, edit = (text) => text) {
  return project.link({ rhum }).write({
    "real_server.js": fixture("real_server"),
    "a.test.js": edit(fixture(name)),
  });
}

for (const alias of ["msw", "msw-2"]) {
  const msw = config.imports[alias];
  const edit = (text) => text.replaceAll('from "msw', `from "${msw}`);

  projectTest(`${msw} keeps a bare deno test from the real server`, async (project) => {
    green(await write(project, "msw", undefined, edit).test(["-A"]), "5 passed");
  });

  for (const rhum of [{ dom: "jsdom", compat: "vitest" }, { dom: "happy-dom" }]) {
    projectTest(`${msw} keeps ${rhum.dom} from the real server`, async (project) => {
      green(await write(project, "msw", rhum, edit).rhum(["-A", "--no-check"]), "5 passed");
    });
  }
}

projectTest("nock answers fetch, even if it starts before Rhum loads", async (project) => {
  green(await write(project, "nock").test(["-A"]), "2 passed");
});

projectTest("undici's MockAgent answers fetch", async (project) => {
  green(await write(project, "undici").test(["-A"]), "1 passed");
});
