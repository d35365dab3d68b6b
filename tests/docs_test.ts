// Every code block of the manual and of the doc comments is run. See docs/development.md.

import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import { green, includes, red } from "./support/checks.ts";
import { blocksOf } from "./support/markdown.ts";
import { projectTest, ROOT, withoutTimes } from "./support/project.ts";

const ignore = Deno.permissions.querySync({ name: "read" }).state !== "granted";

const pages = () => ["README.md", ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)];

function docComments(): string[] {
  const sources = readdirSync(`${ROOT}/src`, { recursive: true }).map((file) => `src/${file}`);
  return ["mod.ts", ...sources].filter((file) => file.endsWith(".ts")).flatMap((file) => {
    const text = Deno.readTextFileSync(join(ROOT, file)).replace(/^ *\* ?/gm, "");
    return [...text.matchAll(/^```ts\n([^]*?)^```$/gm)].map((match) => match[1]);
  });
}

projectTest("TypeScript blocks compile and pass", async (project) => {
  cpSync(`${ROOT}/example_tests`, project.dir, {
    recursive: true,
    filter: (path) => !path.endsWith("_test.ts"),
  });
  const blocks = pages().flatMap(blocksOf).filter(({ info }) => info === "ts");
  const texts = [...blocks.map(({ text }) => text), ...docComments()];
  project.link().write(Object.fromEntries(texts.map((text, i) => [`block${i}_test.ts`, text])));
  green(await project.deno(["test", "--parallel", "--allow-read", "--allow-env", "-u"]));
});

Deno.test("a block that names a file is that file", { ignore }, () => {
  const blocks = pages().flatMap(blocksOf).filter(({ info }) => info.startsWith("ts "));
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
  for (const { page, info, text } of pages().flatMap(blocksOf)) {
    if (page === "docs/install.md" || /^(ts|mermaid|json)\b/.test(info)) continue;
    // tests/cli/reports/ci_page_test.ts checks the workflow.
    if (page === "docs/ci.md" && info === "yaml") continue;
    if (info === "text") {
      includes(withoutTimes(output), withoutTimes(text));
      continue;
    }
    assert.match(info, /^sh( fails)?$/, `${page} has a block that nothing checks`);
    // These targets would run this test again, or take minutes, so make only looks them up.
    const script = text.replace(/^make (test|quick|check|bench|coverage)\b/gm, "make --dry-run $1");
    const run = await project.shell(
      `cd rhum; rhum() { deno run -A src/cli/main.ts "$@"; }\n${script}`,
    );
    (info === "sh" ? green : red)(run);
    output = run.stdout;
    if (text.startsWith(example)) includes(output, "Returns true ... ok", "2 passed");
  }
}, { ignoreOnWindows: "the commands need bash and make" });

projectTest("import maps send each specifier to rhum/bdd", async (project) => {
  const maps = pages().filter((page) => page !== "docs/install.md").flatMap(blocksOf)
    .filter(({ info }) => info === "json")
    .map(({ text }) =>
      JSON.parse(text.replaceAll("/path/to/rhum", pathToFileURL(ROOT).pathname)).imports ?? {}
    );
  const imports = Object.assign({ ...config.imports }, ...maps);
  const source = maps.flatMap(Object.keys)
    .map((name, i) => `import * as b${i} from "${name}"; b${i}.it("a", () => {});`);
  project.link({ imports }).write({ "a_test.ts": source.join("\n") });
  green(await project.test(["--no-remote"]), "3 passed");
});

projectTest("the settings that the manual shows are applied", async (project) => {
  const [{ text }] = blocksOf("docs/settings.md").filter(({ info }) => info === "json");
  project.link(JSON.parse(text)).write({
    "tests/setup.ts": `beforeEach(() => document.title = "set up");`,
    "a_test.ts": `it("a", () => expect(document.title).toBe("set up"));`,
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
