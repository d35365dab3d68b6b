// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { parseArguments } from "../../src/cli/arguments/arguments.ts";
import { browserUse } from "../../src/cli/arguments/browser_flags.ts";
import { anyBrowserTest, sharedRun } from "../support/browsers.ts";
import { green, includes, lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";
import { quickTest } from "../support/in_process.ts";

const pageTest = sharedRun();
const EXPECT = 'import { expect } from "rhum";';
const FAST = ["--browser", "--no-check", "--flat"];
const svg = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`;
const pack = (name, manifest, files) =>
  Object.fromEntries(
    Object.entries({
      "package.json": JSON.stringify({ name, version: "1.0.0", type: "module", ...manifest }),
      ...files,
    }).map(([path, text]) => [`node_modules/${name}/${path}`, text]),
  );

/** Writes a project whose packages are in node_modules, beside those that Rhum imports. */
function withPackages(project, settings, files) {
  const imports = { aliased: "npm:dual@1/sub" };
  return project.write({
    "deno.json": JSON.stringify({ imports, lock: false, nodeModulesDir: "manual", ...settings }),
    "package.json": '{ "type": "module", "sideEffects": false }',
    ...files,
  });
}

anyBrowserTest("a page runs the modules that Deno runs, in its order", async (project) => {
  const say = (text) => `console.log("@${text}");`;
  const source =
    `import "./first.cjs"; import "./shared.js"; import { used } from "./barrel.ts"; import "quiet";
    import { unused } from "./typed.ts"; import { type T } from "./only_type.ts";
    import { mode } from "dual"; import { mode as same } from "aliased"; import old from "old";
    import { add } from "./add.wasm"; import data from "./data.json" with { type: "json" };
    const make = (text) => console.log("@" + text);
    const dropped = /* @__PURE__ */ make("pure");
    /* @__NO_SIDE_EFFECTS__ */ function marked() { make("marked"); } marked();
    const mark = (...args) => make("decorator of " + args.length);
    class A { @mark field: string; }
    make([used, mode, same, old.default, add(1, 2), data.a, import.meta.main].join());`;
  withPackages(project, {
    compilerOptions: { verbatimModuleSyntax: true, experimentalDecorators: true },
  }, {
    "a_test.browser.ts": source,
    "shared.js": `${say("shared")} Deno.test("declared", () => { throw new Error("it ran"); });`,
    "first.cjs": `module.exports = 1; ${say("first")}`,
    "barrel.ts": 'export const used = 1; export { other } from "./other.js";',
    "other.js": `export const other = 1; ${say("other")}`,
    "typed.ts": `export const unused = 1; ${say("typed")}`,
    "only_type.ts": `export type T = 1; ${say("only type")}`,
    "data.json": '{ "a": 7 }',
    ...pack("quiet", { sideEffects: false, main: "a.js" }, {
      "a.js": 'import "./b.js";',
      "b.js": say("package"),
    }),
    ...pack("old", { type: "commonjs" }, {
      "index.js": `exports.__esModule = true; exports.default = "cjs";
        try { require("absent"); } catch {} exports.later = () => require("fs");`,
    }),
    ...pack("dual", {
      exports: {
        ".": { development: "./dev.js", default: "./prod.js" },
        "./sub": { other: "./dev.js", default: "./prod.js" },
      },
    }, { "dev.js": 'export const mode = "dev";', "prod.js": 'export const mode = "prod";' }),
  });
  const wasm = "AGFzbQEAAAABBwFgAn9/AX8DAgEABwcBA2FkZAAACgkBBwAgACABags=";
  Deno.writeFileSync(`${project.dir}/add.wasm`, Uint8Array.fromBase64(wasm));
  const flags = ["--conditions=development", "--conditions", "other"];
  const [page, real] = await Promise.all([
    project.rhum([...FAST, ...flags]),
    project.test(["a_test.browser.ts", "-A", ...flags]),
  ]);
  red(page, "it ran");
  assert.deepEqual(page.log, real.log);
  includes(
    page.log.join("|"),
    "first|shared|other|package|typed|only type|pure|marked",
    "1,dev,dev,cjs",
  );
});

anyBrowserTest("packages give their styles and browser files, and types check", async (project) => {
  withPackages(project, {
    compilerOptions: { jsx: "precompile", jsxImportSource: "view" },
  }, {
    "a_test.browser.tsx": `import "kit/theme.css"; import { side } from "kit"; import "./own.css";
      import classes from "./a.module.css"; import logo from "./logo.svg";
      const mode: string = import.meta.env.MODE;
      Deno.test("a", () => {
        const { color, width, height, top } = getComputedStyle(document.body);
        console.log("@" + [color, width, height, top, side, mode, classes.a, logo].join("|"));
        console.log("@" + JSON.stringify(<p id="a">b</p>));
      });`,
    "own.css": '@import "kit/more.css";',
    "a.module.css": ".a { color: red }",
    "logo.svg": svg(1),
    ...pack("kit", { sideEffects: false, main: "node.js", browser: { "./node.js": "./web.js" } }, {
      "node.js": 'export const side = "node";',
      "node.d.ts": "export const side: string;",
      "web.js": 'import "./web.css"; export const side = "web";',
      "web.css": "body { width: 11px }",
      "theme.css": "body { color: rgb(1, 2, 3); height: 12px }",
      "more.css": "body { position: relative; top: 13px }",
    }),
    ...pack("view", { exports: { "./jsx-runtime": "./jsx.js" } }, {
      "jsx.js": `export const jsx = (tag, props) => [tag, props];
        export const jsxTemplate = () => "only for a server";`,
      "jsx.d.ts": "export namespace JSX { interface IntrinsicElements { p: object } }",
    }),
  });
  Deno.renameSync(`${project.dir}/deno.json`, `${project.dir}/other.json`);
  const run = await project.rhum(["--browser", "--flat", "-c", "other.json"]);
  green(run, "1 passed");
  assert.deepEqual(run.log, [
    "rgb(1, 2, 3)|11px|12px|13px|web|test|a_a|/logo.svg",
    '["p",{"id":"a","children":"b"}]',
  ]);
});

pageTest(
  "stylesheets apply, and other assets give their URL or text",
  (project) =>
    project.link().write({
      "ui/base.css": '#a { width: 7px; height: 1px; background: url("é b.svg?v=1#c") }',
      "ui/a.css": '@import "base.css"; #a { height: 8px; mask: url(#m), url(data:,) }',
      "ui/b.module.css": ".big { composes: wide; font-size: 30px } .wide { width: 9px }",
      "ui/é b.svg": svg(3),
      "ui/logo.svg": svg(4),
      "styles_test.browser.ts": `${EXPECT} import "./ui/a.css"; import logo from "./ui/logo.svg";
        import classes, { big } from "./ui/b.module.css"; import raw from "./ui/logo.svg?raw";
        const widthOf = async (src) => {
          const image = Object.assign(new Image(), { src }); await image.decode(); return image.width;
        };
        Deno.test("styled", async () => {
          document.body.innerHTML = '<p id="a"></p><p class="' + classes.big + '"></p>';
          const [a, b] = [...document.body.children].map((each) => getComputedStyle(each));
          expect([a.width, a.height, b.width, b.fontSize]).toEqual(["7px", "8px", "9px", "30px"]);
          expect([big, classes.absent, logo]).toEqual([classes.big, undefined, "/ui/logo.svg"]);
          history.pushState(null, "", "/some/route");
          expect([await widthOf(a.backgroundImage.slice(5, -2)), await widthOf(logo)]).toEqual([3, 4]);
          expect(raw).toContain("<svg");
          expect(import.meta.env).toMatchObject({ MODE: "test", DEV: true, PROD: false });
        });`,
    }),
  (part) => green(part("styles_test.browser.ts"), "styled ... ok"),
);

pageTest(
  "a file that a module names can be fetched, or started as a worker",
  (project) =>
    project.link().write({
      "lib/mod.ts": `export const data = new URL("./é.json", import.meta.url);
        export const typed = () => new Worker(new URL("./work.ts", import.meta.url), { type: "module" });
        export const classic = () => new Worker(new URL("classic.js", import.meta.url));`,
      "lib/é.json": '{ "a": 1 }',
      "lib/deep.txt": "deep",
      "lib/twice.ts": "export const twice = (text: string) => text + text;",
      "lib/classic.js": "var top = 5; postMessage(this.top);",
      "lib/work.ts": `import { twice } from "./twice.ts";
        postMessage(twice(await (await fetch(import.meta.resolve("./deep.txt"))).text()));`,
      "files_test.browser.ts": `${EXPECT} import { classic, data, typed } from "./lib/mod.ts";
        const answer = (worker) => new Promise((resolve) => worker.onmessage = (e) => resolve(e.data));
        Deno.test("named", async () => {
          expect(await (await fetch(data)).json()).toEqual({ a: 1 });
          expect([await answer(typed()), await answer(classic())]).toEqual(["deepdeep", 5]);
        });`,
    }),
  (part) => green(part("files_test.browser.ts"), "named ... ok"),
);

pageTest(
  "a failure names the requests that got nothing",
  (project) =>
    project.link().write({
      "broken_worker.ts": 'import "node:fs";',
      "unanswered_test.browser.ts": `
        Deno.test("api", async () => void await (await fetch("/api/users?a=1", { method: "POST" })).json());
        Deno.test("absent", async () => void await (await fetch(new URL("./absent.json", import.meta.url))).json());
        Deno.test("worker", () => new Promise((_, reject) => {
          new Worker(new URL("./broken_worker.ts", import.meta.url)).onerror = () => reject(new Error("no worker"));
        }));`,
    }),
  (part) => {
    const result = part("unanswered_test.browser.ts");
    red(result, "404 for:\n  POST /api/users?a=1\n", "absent.json: No such file.");
    includes(result.all, "broken_worker.ts imports node:fs");
    assert.equal(result.all.split("POST /api/users?a=1").length, 2);
  },
);

pageTest(
  "an import that only another bundler can serve is refused",
  (project) =>
    project.link().write({
      "a.scss": "a { b { color: red } }",
      "gap.css": "a { background: url(./gap.png) }",
      "sass_test.browser.ts": 'import "./a.scss"; Deno.test("a", () => {});',
      "gap_test.browser.ts": 'import "./gap.css"; Deno.test("a", () => {});',
    }),
  (part) => {
    red(part("sass_test.browser.ts"), "Cannot import a.scss: it needs a preprocessor");
    red(part("gap_test.browser.ts"), "gap.png", "in gap.css");
  },
);

anyBrowserTest("remote modules are bundled, and stacks point at them", async (project) => {
  const sources = {
    "/mod.ts": 'export { fail } from "./moved.ts";',
    "/fail.ts": '\nexport function fail(): never { throw new Error("remote"); }',
  };
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const text = sources[new URL(url).pathname];
    const headers = { "content-type": "application/typescript" };
    return text ? new Response(text, { headers }) : Response.redirect(new URL("/fail.ts", url));
  });
  const origin = `http://127.0.0.1:${server.addr.port}`;
  project.link({ vendor: true, nodeModulesDir: "none" }).write({
    "a_test.browser.ts":
      `import { fail } from "${origin}/mod.ts"; import one from "data:text/javascript,export default 1";
      Deno.test("a" + one, () => fail());`,
  });
  const run = await project.rhum([...FAST, "--allow-import=127.0.0.1", "--full-stacks"]);
  red(run, "a1 ...", "Error: remote", `${origin}/fail.ts:2:`);
  lacks(run.all, "remote:");
});

projectTest(
  "each flag of deno test is passed on, has no bearing, or is refused",
  async (project) => {
    const { stdout } = await project.deno(["test", "--help"]);
    const names = stdout.match(/(?<=^ {2}(?:-\w, | {4})?)--[a-z\d-]+/gm);
    assert.ok(names.length > 70, stdout);
    assert.deepEqual(names.filter((name) => !browserUse(name)), []);
  },
);

quickTest("a flag that a page cannot obey is refused by name", () => {
  for (const word of ["--cached-only", "--seed=1", "--location=http://a/", "--v8-flags=--a"]) {
    const message = new RegExp(`Cannot use ${word.split("=")[0]} with --browser: `);
    assert.throws(() => parseArguments(["--browser", word]), message);
    assert.equal(parseArguments([word]).flags.length, 1);
  }
});
