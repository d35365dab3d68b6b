// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { domLineOf } from "../../../src/compat/environment.ts";
import { anyBrowserTest } from "../../support/browsers.ts";
import { green, lacks, logged, red, thrown } from "../../support/checks.ts";
import { CLI, projectTest } from "../../support/project.ts";

const FLAGS = ["--allow-read", "--allow-env", "--allow-sys"];
const file = (line) =>
  `import { it } from "rhum/bdd";\n${line}\nit("a", () => console.log("@" +
    (globalThis.document ? /jsdom|Happy/.exec(navigator.userAgent) : "none")));`;
const FILES = {
  "a_test.js": file(""),
  "b_test.js": file("// rhum: dom=happy-dom"),
  "c_test.js": file("// rhum: dom=none"),
  "d_test.js": file("// rhum: dom=happy-dom"),
};

Deno.test("only a line comment chooses the DOM", () => {
  for (
    const [text, dom] of [
      ["// rhum: dom=jsdom", "jsdom"],
      ["#!/bin/deno\r\nconst a = `${1}`;\r\n  //rhum: dom = none \r\n", false],
      ["// rhum: dom=jsdom\n// rhum: dom=jsdom\n// rhum: own isolate", "jsdom"],
      ["const a = /`/;\n// rhum: dom=happy-dom\nconst b = ``;", "happy-dom"],
      ["const a = `\n// rhum: dom=jsdom\n${`\n// rhum: x=y\n`}`;", undefined],
      ['const a = "\\\n// rhum: dom=jsdom";', undefined],
      ["/*\n// rhum: dom=jsdom\n*/", undefined],
      ["// Write // rhum: dom=jsdom for a DOM.", undefined],
    ]
  ) assert.equal(domLineOf(text, "a.ts"), dom, text);
});

Deno.test("a wrong line is named", () => {
  for (const rest of ["dom=jsdon", "dom=", "dom=toString", "dom: jsdom", "dom=none x=1", "x=1"]) {
    thrown(() => domLineOf(`// rhum: ${rest}`, "a.ts"), `the line "// rhum: ${rest}" of a.ts`);
  }
  const both = "// rhum: dom=none\n// rhum: dom=jsdom";
  thrown(() => domLineOf(both, "a.ts"), "both dom=none and dom=jsdom in a.ts");
});

projectTest("a line gives its file a DOM in a project with no settings", async (project) => {
  project.link().write(FILES);
  logged(await project.rhum(FLAGS), "none Happy none Happy");
  logged(await project.rhum([...FLAGS, "b_test.js"]), "Happy");
  logged(await project.test([...FLAGS, "b_test.js"]), "none");
});

projectTest("under --no-isolate the files of one DOM share an isolate", async (project) => {
  const run = await project.link().write(FILES).rhum([...FLAGS, "--no-isolate"]);
  green(run);
  lacks(run.all, "--no-isolate:");
  logged(run, "none none Happy Happy");
});

projectTest("a line overrides the setting", async (project) => {
  project.link({ rhum: { dom: "happy-dom" } })
    .write({ ...FILES, "d_test.js": file("// rhum: dom=jsdom") });
  logged(await project.rhum(FLAGS), "Happy Happy none jsdom");
});

projectTest("a line works outside the one member that has settings", async (project) => {
  project.link({ workspace: ["m"] }).write({ ...FILES, "m/deno.json": `{"rhum":{"dom":"jsdom"}}` });
  logged(await project.rhum(FLAGS), "none Happy none Happy");
});

projectTest("a line brings the stand-ins for styles, and types are checked", async (project) => {
  const source = `// rhum: dom=happy-dom\n/// <reference lib="dom" />\nimport "./a.css";
    Deno.test("a", () => { document.title = TITLE; });`;
  project.link().write({ "a.css": "a {}", "a_test.ts": source.replace("TITLE", '"a"') });
  green(await project.rhum(FLAGS), "1 passed");
  red(await project.write({ "a_test.ts": source.replace("TITLE", "1") }).rhum(FLAGS), "TS2322");
});

projectTest("a wrong line fails its file without running it", async (project) => {
  project.link().write({ "a_test.js": file(""), "b_test.js": file("// rhum: timeout=5") });
  for (const flags of [[], ["--no-isolate"]]) {
    const run = await project.rhum(flags);
    red(run, 'Cannot use the line "// rhum: timeout=5"');
    assert.deepEqual([...new Set(run.log)], ["none"]);
    lacks(run.all, "2 passed");
  }
});

projectTest("under compat a line works, but must agree with a pragma", async (project) => {
  project.link({ rhum: { compat: "vitest" } }).write({
    "a_test.js": file("// rhum: dom=happy-dom"),
    "b_test.js": file("// rhum: dom=none\n// @vitest-environment node"),
    "c_test.js": file("// rhum: dom=none\n// @vitest-environment jsdom"),
  });
  const run = await project.rhum(FLAGS);
  red(run, 'Cannot use both dom=none and the environment "jsdom"');
  logged(run, "Happy none");
});

for (const [flag, outcome] of [["--tree", /@Happy/], ["--no-isolate", /@Happy/]]) {
  projectTest(`--watch ${flag} notices a line that is added`, async (project) => {
    project.link().write({ "a_test.js": file(""), "b_test.js": file("") });
    const words = ["run", "-A", CLI, ...FLAGS, "--watch", flag];
    const child = project.command(Deno.execPath(), words).spawn();
    const deadline = setTimeout(() => child.kill(), 60_000);
    let [seen, isChanged] = ["", false];
    await Promise.all([child.stdout, child.stderr].map(async (pipe) => {
      for await (const chunk of pipe.pipeThrough(new TextDecoderStream())) {
        const wasDone = outcome.test(seen);
        seen += chunk;
        if (!wasDone && outcome.test(seen)) child.kill();
        if (isChanged || !seen.includes("on file change")) continue;
        isChanged = true;
        project.write({ "b_test.js": file("// rhum: dom=happy-dom") });
      }
    }));
    clearTimeout(deadline);
    await child.status;
    assert.match(seen, outcome);
  });
}

projectTest(
  "--watch runs a project that has no config, and writes nothing there",
  async (project) => {
    const { child, until } = project.write({ "a_test.ts": `Deno.test("a", () => {});` })
      .start(["--watch"]);
    try {
      await until(/1 passed/);
      assert.deepEqual(readdirSync(project.dir), ["a_test.ts"]);
    } finally {
      child.kill();
      await child.status;
    }
  },
);

anyBrowserTest("a page keeps its own DOM, and a wrong line is refused", async (project) => {
  const flags = ["--browser", "--no-check"];
  project.link().write({ "a_test.browser.js": file("// rhum: dom=jsdom") });
  logged(await project.rhum(flags), "null");
  project.write({ "a_test.browser.js": file("// rhum: dom=x") });
  red(await project.rhum(flags), 'Cannot use the line "// rhum: dom=x"');
});
