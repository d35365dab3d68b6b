// Follows docs/install.md to the letter, from an empty folder, with type checking on.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import npm from "../package.json" with { type: "json" };
import { green, lacks, red } from "./support/checks.ts";
import { blocksOf } from "./support/markdown.ts";
import { Project, projectTest, ROOT } from "./support/project.ts";

const plan = (specifier: string) => `
import { assertExists, Rhum } from "${specifier}";
Rhum.testSuite("suite", () => {
  Rhum.testCase("passes", (t) => {
    const name: string | null = t.name || null;
    assertExists(name);
    Rhum.asserts.assertEquals(name.length, 14);
    // @ts-expect-error the types arrived
    Rhum.asserts.nothing?.();
  });
  Rhum.testCase("fails", () => Rhum.asserts.fail("planted"));
});
Rhum.run();
import { bench } from "rhum/bench";
import { fakeTime } from "rhum/fakes";
import { expect, fn } from "rhum";
declare module "rhum" { interface CustomMatchers<R> { toBeOdd(): R } }
expect.extend({ toBeOdd: (n: number) => ({ pass: n % 2 === 1 }) });
using time = fakeTime(1);
expect(time.now).toBeOdd();
// @ts-expect-error the types arrived
fn(() => 1).mockReturnValue(bench);`;

const NEEDS_NPM = { ignoreOnWindows: "it needs bash, git, npm and a browser" };

const OLD_URL = "https://deno.land/x/rhum@v1.1.14/mod.ts";

const TREE = "\nsuite\n    passes ... ok";

async function install(project: Project, heading: string): Promise<Project> {
  const checkout = await project.clone("rhum");
  const user = new Project(`${project.dir}/user`).write({ "a_test.ts": plan("rhum") });
  const blocks = blocksOf("docs/install.md").filter((block) => block.heading === heading);
  assert.ok(blocks.length > 0);
  for (const { info, text } of blocks) {
    const local = text.replaceAll("/path/to/rhum", checkout);
    if (info === "json") {
      user.write({ "deno.json": local });
      continue;
    }
    const run = await user.shell(local);
    green(run);
    lacks(run.all, "npm warn install-scripts");
  }
  red(await user.deno(["test"]), "1 passed | 1 failed", "fails => ./a_test.ts:11:8");
  return user;
}

const IN_PAGE = `import { expect } from "rhum";
import { it } from "rhum/bdd";
import { user } from "rhum/browser";
import { fakeTime } from "rhum/fakes"; import common from "./common.cjs";
it("clicks", async () => { expect(common).toMatchObject({ default: "inner" });
  const button = document.body.appendChild(document.createElement("button"));
  button.onclick = () => button.textContent = String(Date.now());
  fakeTime(7);
  await user.click(button);
  expect(button.textContent).toBe("7");
});
it("fails", () => expect(document.title).toBe("planted"));`;

const REQUIRED = `const { fakeTime } = require("rhum/fakes");
for (const name of ["rhum", "rhum/bench"]) require(name);
const hasClock = () => Object.keys(require.cache).some((path) => path.includes("fake-timers"));
const before = hasClock();
const time = fakeTime(7);
const now = Date.now();
time.restore();
console.log([before, now, hasClock()].join(" "));`;

async function runInBrowser(user: Project, rhum: string) {
  // As in Deno, its default import is the whole of its exports.
  user.write({ "common.cjs": 'exports.__esModule = true; exports.default = "inner";' });
  const run = await user.write({ "b_test.browser.ts": IN_PAGE }).shell(`${rhum} --browser`);
  red(run, "1 passed | 1 failed", '> 12 | it("fails"', "Screenshot: __screenshots__/");
  lacks(run.all, "TS2", "TS7", "in rhum");
}

/** The browser's driver comes only when asked for, by the command that the refusal gives. */
async function addBrowser(user: Project, version: string) {
  assert.ok(!existsSync(`${user.dir}/node_modules/puppeteer-core`));
  const refusal = await user.shell("npx rhum --browser a_test.ts");
  red(refusal, "Cannot load puppeteer-core");
  green(await user.shell(/`(npm install .*?)`/.exec(refusal.all)![1] + version));
  await runInBrowser(user, "npx rhum");
}

async function runGlobalSetup(user: Project) {
  user.write({
    "deno.json": JSON.stringify({ rhum: { globalSetup: "./global.js" } }),
    "global.js": `export default ({ provide }) => (provide("port", 7), () => console.log("down"));`,
    "injects.ts": `import { inject } from "rhum";
      declare module "rhum" { interface ProvidedContext { port: number } }
      Deno.test("injects", () => console.log("port", inject("port")));
      // @ts-expect-error it is not declared
      void (() => inject("host"));`,
  });
  green(await user.shell("npx rhum injects.ts && rm deno.json"), "port 7", "down");
}

/** Follows docs/migrating.md. */
async function runOldFile(user: Project) {
  const blocks = blocksOf("docs/migrating.md");
  const map = blocks.find(({ heading }) => heading === "From drashland/rhum")!.text;
  const subclass = blocks.find(({ text }) => text.startsWith("// reporting_rhum.ts"))!.text;
  user.write({ "old.ts": plan(OLD_URL), "deno.json": map, "reporting_rhum.ts": subclass });
  red(await user.deno(["test", "old.ts"]), "1 passed | 1 failed");
  user.write({ "deno.json": map.replace("npm:rhum", "./reporting_rhum.ts") });
  red(await user.deno(["test", "old.ts"]), '"status":"failed","errors":["AssertionError');
  await Deno.remove(`${user.dir}/deno.json`);
}

async function runUnderNode(user: Project) {
  await Deno.copyFile(`${ROOT}/tests/support/on_node.mjs`, `${user.dir}/on_node.mjs`);
  const script = "node --test --test-reporter=tap on_node.mjs && node required.cjs";
  const run = await user.shell(`npx --yes --package=node@22.20.0 --call '${script}'`);
  green(run, "# pass 4", "# fail 0", "false 7 true");
}

projectTest(
  "the tarball installs, and its asserts and doubles work under Node",
  async (project) => {
    const user = await install(project, "From a tarball");
    red(await user.shell("npx rhum"), TREE);
    red(await user.shell("deno run -A npm:rhum/cli --no-isolate"), TREE);
    await runGlobalSetup(user);
    await runOldFile(user);
    user.write({ "required.cjs": REQUIRED });
    green(await user.deno(["run", "-A", "required.cjs"]), "false 7 true");
    await runUnderNode(user);
    const oldest = npm.peerDependencies["puppeteer-core"].replace(">=", "@");
    await addBrowser(user, oldest);
    const noDeno = 'node=$(node -p process.execPath); PATH=/nowhere "$node" node_modules/.bin/rhum';
    red(await user.shell(noDeno), "npm install --save-dev deno");
    user.write({ "old/jest.config.cjs": "module.exports = {};", "old/a.spec.js": "" });
    const init = await user.shell(`cd old; ${noDeno.replace(" node_m", " ../node_m")} --init`);
    green(init, "Could not ask Jest: Deno is missing", "Found 1 test file");
    await Deno.remove(`${user.dir}/old`, { recursive: true });
    await Deno.mkdir(`${user.dir}/node_modules/deno`);
    await Deno.symlink(Deno.execPath(), `${user.dir}/node_modules/deno/deno`);
    red(await user.shell(noDeno), TREE);
  },
  NEEDS_NPM,
);

projectTest("the git URL installs", async (project) => {
  const user = await install(project, "From git");
  red(await user.shell("npx rhum"), TREE);
  await addBrowser(user, /@.*/.exec(config.imports["puppeteer-core"])![0]);
}, NEEDS_NPM);

projectTest("an import map reaches a checkout, from an old URL too", async (project) => {
  const user = await install(project, "From a checkout");
  user.write({ "a_test.ts": plan(OLD_URL) });
  green(await user.deno(["test", "--filter=passes"]), "1 passed");
  await runInBrowser(user, "deno run -A ../rhum/src/cli/main.ts");
}, NEEDS_NPM);

projectTest("a checkout works in a project that has a package.json", async (project) => {
  const { text } = blocksOf("docs/install.md").find(({ info }) => info === "json")!;
  project.write({
    "package.json": JSON.stringify({ type: "module" }),
    "deno.json": text.replaceAll("/path/to/rhum", pathToFileURL(ROOT).href),
    "a_test.ts": plan("rhum"),
  });
  red(await project.deno(["test"]), "1 passed | 1 failed", "planted");
  red(await project.rhum(["--no-check"]), TREE);
});

Deno.test("package.json and deno.json describe the same package", () => {
  assert.equal(npm.version, config.version);
  const built = Object.entries(config.exports)
    .map(([name, path]) => [name, path.replace(/^\.(.*)\.ts$/, "./dist$1.js")]);
  assert.deepEqual(npm.exports, Object.fromEntries(built));
  for (const [name, version] of Object.entries(npm.dependencies)) {
    const pins = Object.values(config.imports).filter((url) => url.startsWith(`npm:${name}@`));
    assert.ok(pins.length > 0 && pins.every((url) => url.startsWith(`npm:${name}@${version}`)));
  }
});
