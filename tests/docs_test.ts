// Every code block of the manual and of the doc comments is run. See docs/development.md.

import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import { green, includes, lacks, red } from "./support/checks.ts";
import { type Block, blocksOf } from "./support/markdown.ts";
import { CLI, type Project, projectTest, ROOT, withoutTimes } from "./support/project.ts";

const ignore = Deno.permissions.querySync({ name: "read" }).state !== "granted";

const pages = () => ["README.md", ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)];

function docComments(): string[] {
  const sources = readdirSync(`${ROOT}/src`, { recursive: true }).map((file) => `src/${file}`);
  return ["mod.ts", ...sources].filter((file) => file.endsWith(".ts")).flatMap((file) => {
    const text = Deno.readTextFileSync(join(ROOT, file)).replace(/^ *\* ?/gm, "");
    return [...text.matchAll(/^```ts\n([^]*?)^```$/gm)].map((match) => match[1]);
  });
}

/** It is followed step by step, in a project of its own. */
const FIRST_PAGE = "docs/getting-started.md";

/** tests/toolchains/command/ follows this one. */
const RUNNERS_PAGE = "docs/vitest-and-jest.md";

const otherBlocks = () =>
  pages().filter((page) => ![FIRST_PAGE, RUNNERS_PAGE].includes(page)).flatMap(blocksOf);

/** The path in a block's opening comment, if it is a module that other blocks use. */
const pathOf = ({ text }: Block) => /^\/\/ (\S+\.ts)\n/.exec(text)?.[1];

/** Writes the modules that the examples use, and gives their paths. */
function writeModules(project: Project): string[] {
  cpSync(`${ROOT}/example_tests`, project.dir, {
    recursive: true,
    filter: (path) => !path.endsWith("_test.ts"),
  });
  return otherBlocks().filter((block) => block.info === "ts" && pathOf(block)).map((block) => {
    const path = pathOf(block)!;
    assert.ok(!existsSync(join(project.dir, path)), `${block.page} has a second ${path}`);
    project.write({ [path]: block.text });
    return path;
  });
}

function writeTests(project: Project, texts: string[]): void {
  project.write(Object.fromEntries(texts.map((text, i) => [`block${i}_test.ts`, text])));
}

function settingsUnder(heading: string): object {
  const blocks = blocksOf("docs/settings.md");
  return JSON.parse(blocks.find((each) => each.info === "json" && each.heading === heading)!.text);
}

projectTest("TypeScript blocks compile and pass", async (project) => {
  const modules = writeModules(project).map((path) => `import type {} from "./${path}";`);
  const blocks = otherBlocks().filter((block) => block.info === "ts" && !pathOf(block));
  writeTests(project, [...blocks.map(({ text }) => text), ...docComments(), modules.join("\n")]);
  green(await project.link().deno(["test", "--parallel", "--allow-read", "--allow-env", "-u"]));
});

projectTest("blocks that need the command compile and pass, in one run", async (project) => {
  writeModules(project);
  const texts = otherBlocks().filter(({ info }) => info === "ts command").map(({ text }) => text);
  writeTests(project, texts);
  project.link(settingsUnder("Setting up once for a run"));
  const permissions = ["--allow-read", "--allow-env", "--allow-net=127.0.0.1"];
  const run = await project.rhum([...permissions, "--parallel", "--reporter=summary"]);
  green(run, ...texts.map((_, i) => `block${i}_test.ts (`));
  lacks(run.all, "run in turn");
});

projectTest("the first page works step by step", async (project) => {
  const [install, ...steps] = blocksOf(FIRST_PAGE);
  // tests/install_test.ts runs that one, so a link to this checkout can stand for it.
  assert.equal(install.text, blocksOf("docs/install.md")[0].text);
  project.link();
  const shell = (script: string) =>
    project.shell(`npx() { deno run -A "$CLI" "\${@:2}"; }\n${script}`, { CLI });
  let output = "";
  for (const block of steps) {
    const { info, text } = block;
    if (info === "ts") project.write({ [pathOf(block)!]: text });
    else if (info === "text") includes(withoutTimes(output), withoutTimes(text));
    else if (info === "yaml") green(await shell(/npx rhum.*/.exec(text)![0]), "4 passed");
    else {
      assert.match(info, /^sh( fails)?$/);
      const run = await shell(text);
      (info === "sh" ? green : red)(run);
      output = run.stdout;
    }
  }
}, { ignoreOnWindows: "the commands need bash" });

Deno.test("a block that names a file is that file", { ignore }, () => {
  const blocks = pages().flatMap(blocksOf).filter(({ info }) => /^ts \S+\.ts$/.test(info));
  assert.ok(blocks.length > 0);
  for (const { info, text } of blocks) {
    assert.equal(text, Deno.readTextFileSync(join(ROOT, info.slice(3))));
  }
});

Deno.test("tables fit in 100 columns", { ignore }, () => {
  for (const page of pages()) {
    assert.doesNotMatch(Deno.readTextFileSync(join(ROOT, page)), /^\|.{100}.*/m, page);
  }
});

projectTest("commands work, and print what the manual shows", async (project) => {
  await project.clone("rhum");
  const example = "make example";
  assert.ok(blocksOf("README.md").some(({ text }) => text.startsWith(example)));
  let output = "";
  for (const { page, info, text } of otherBlocks()) {
    if (page === "docs/install.md") continue;
    if (/^(ts( command| \S+\.ts)?|mermaid|jsonc?|js)$/.test(info)) continue;
    // tests/cli/reports/ci_page_test.ts checks the workflow.
    if (page === "docs/ci.md" && info === "yaml") continue;
    if (info === "text") {
      includes(withoutTimes(output), withoutTimes(text));
      continue;
    }
    assert.match(info, /^sh( fails)?$/, `${page} has a block that nothing checks`);
    // These targets would run this test again, or take minutes, so make only looks them up.
    const script = text.replace(
      /^make (test|e2e|quick|check|bench|coverage)\b/gm,
      "make --dry-run $1",
    );
    const run = await project.shell(
      `cd rhum; cli=$PWD/src/cli/main.ts; rhum() { deno run -A "$cli" "$@"; }\n${script}`,
    );
    (info === "sh" ? green : red)(run);
    output = run.stdout;
    if (text.startsWith(example)) includes(output, "Returns true ... ok", "2 passed");
  }
}, { ignoreOnWindows: "the commands need bash and make" });

projectTest("import maps send each specifier to rhum/bdd", async (project) => {
  const maps = blocksOf("docs/migrating.md")
    .filter(({ info, heading }) => info === "json" && heading.includes("bdd"))
    .map(({ text }) =>
      JSON.parse(text.replaceAll("/path/to/rhum", pathToFileURL(ROOT).pathname)).imports
    );
  const imports = Object.assign({ ...config.imports }, ...maps);
  const source = maps.flatMap(Object.keys)
    .map((name, i) => `import * as b${i} from "${name}"; b${i}.it("a", () => {});`);
  project.link({ imports }).write({ "a_test.ts": source.join("\n") });
  green(await project.test(["--no-remote"]), "3 passed");
});

projectTest("the settings that the manual shows are applied", async (project) => {
  writeModules(project);
  project.link(settingsUnder("Settings, set-up modules and a DOM")).write({
    "a_test.ts": `it("a", () => expect(document.body.innerHTML).toBe("<main></main>"));`,
  });
  green(await project.rhum(["-A", "--no-check"]), "1 passed");
});

Deno.test("links lead somewhere", { ignore }, async () => {
  for (const page of pages()) {
    const text = await Deno.readTextFile(join(ROOT, page));
    for (const [, path, anchor] of text.matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)]*)\)/g)) {
      const target = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
      assert.ok(existsSync(target), `${page} links to ${path}`);
      if (!anchor) continue;
      const anchors = (await Deno.readTextFile(target)).match(/(?<=^#+ ).*/gm)!
        .map((heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
      assert.ok(anchors.includes(anchor), `${page} links to ${path}#${anchor}`);
    }
  }
});
