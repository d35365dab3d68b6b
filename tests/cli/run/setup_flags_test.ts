// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { parseArguments } from "../../../src/cli/arguments/arguments.ts";
import { setupFlags } from "../../../src/cli/run/global_setup/setup_flags.ts";
import { green, logged, red } from "../../support/checks.ts";
import { CLI, Project, projectTest } from "../../support/project.ts";

const PROBE = `export default function probe() {
  const paths = ["data", "data/in", "a b", "other", "m/data"].map((path) => import.meta.dirname + "/" + path);
  const asked = [
    ..."read write net env sys run ffi".split(" ").map((name) => ({ name })),
    ...["read", "write", "ffi"].flatMap((name) => paths.map((path) => ({ name, path }))),
    ...["A", "B"].map((variable) => ({ name: "env", variable })),
    { name: "net", host: "127.0.0.1:1" }, { name: "sys", kind: "uid" },
  ];
  const answers = asked.map((each) => Deno.permissions.querySync(each));
  console.log("@" + answers.map(({ state, partial }) => state + (partial ? "~" : "")));
}`;
const SETS = { default: { write: true }, named: { read: ["./data"], env: ["A"] } };
const LISTS = {
  read: { allow: ["./data", "a b"], deny: ["./data/in"], ignore: ["other"] },
  write: [],
  env: { allow: true, deny: ["B"] },
  net: ["127.0.0.1"],
  sys: ["uid"],
};
const GRANTS = [
  [undefined, []],
  [undefined, ["-R=data", "--allow-env", "--deny-env=B"]],
  [undefined, ["-P"]],
  ["named", ["-P"]],
  [LISTS, ["-P=named"]],
  [LISTS, ["-P"]],
  [LISTS, ["-P", "--allow-read=other", "--deny-env=A"]],
  [LISTS, ["-P", "-A"]],
  [LISTS, ["-W"]],
  [{}, ["-P"]],
  [{ all: true, write: false, read: { deny: ["data"] } }, ["-P"]],
];

async function assertSame(project, flags) {
  const run = await project.deno(["run", "-A", CLI, ...flags]);
  green(run);
  assert.equal(run.log.length, 2, run.all);
  assert.equal(run.log[0], run.log[1], `${flags}`);
}

projectTest("a set-up has the permissions that Deno gives a test", async (project) => {
  project.write({
    "probe.js": PROBE,
    "a_test.js": `import p from "./probe.js"; Deno.test("a", p);`,
  });
  for (const [permissions, flags] of GRANTS) {
    project.link({ permissions: SETS, test: { permissions }, rhum: { globalSetup: "./probe.js" } });
    await assertSame(project, flags);
  }
});

projectTest("a comma may be in the project's path, but not in a permission", async ({ dir }) => {
  const project = new Project(`${dir}/a,b`)
    .write({ "probe.js": PROBE, "a_test.js": `import p from "./probe.js"; Deno.test("a", p);` });
  const rhum = { globalSetup: "./probe.js" };
  await assertSame(project.link({ test: { permissions: LISTS }, rhum }), ["-P"]);
  project.link({ test: { permissions: { read: ["x,y"] } }, rhum });
  red(await project.rhum(["-P"]), 'the permission for "x,y"');
});

projectTest("in a member's folder, a set-up has that member's permissions", async (project) => {
  project.link({
    workspace: ["m"],
    test: { permissions: LISTS },
    rhum: { globalSetup: "./probe.js" },
  })
    .write({ "probe.js": PROBE, "m/a_test.js": `import p from "../probe.js"; Deno.test("a", p);` });
  for (const test of [{}, { permissions: { write: ["./data"] } }]) {
    project.write({ "m/deno.json": JSON.stringify({ test }) });
    await assertSame(new Project(`${project.dir}/m`), ["-P"]);
  }
});

projectTest("a set-up gets the run's config, imports, variables and APIs", async (project) => {
  project.write({
    "ci/config.json": JSON.stringify({ rhum: { globalSetup: "./setup.ts" } }),
    "ci/setup.ts": `import word from "word";
      export default () => console.log("@" + [word, Deno.env.get("A"), typeof Deno.openKv, Deno.args]);`,
    "map.json": JSON.stringify({ imports: { word: "./word.js" } }),
    "word.js": `export default "mapped";`,
    "ci.env": "A=filed",
    "a_test.js": `Deno.test("a", () => {});`,
  });
  const flags = "-c ci/config.json --import-map map.json --env-file=ci.env -E --unstable-kv -- x";
  logged(await project.rhum(["a_test.js", ...flags.split(" ")]), "mapped,filed,function,x");
});

projectTest("a set-up imports through the config and package.json it finds", async (project) => {
  project.write({
    "deno.json": JSON.stringify({
      imports: { word: "./word.js" },
      rhum: { globalSetup: ["./setup.js", "pkg"] },
    }),
    "package.json": JSON.stringify({ dependencies: { pkg: "1.0.0" } }),
    "node_modules/pkg/package.json": JSON.stringify({ name: "pkg", version: "1.0.0" }),
    "node_modules/pkg/index.js": `module.exports = () => console.log("@package");`,
    "word.js": `export default "mapped";`,
    "setup.js": `import word from "word"; import pkg from "pkg";
      export default () => console.log("@" + word + typeof pkg);`,
    "sub/a_test.js": `Deno.test("a", () => {});`,
  });
  logged(await new Project(`${project.dir}/sub`).rhum([]), "mappedfunction package");
});

projectTest("each flag of both subcommands is passed on, or is for test files", async (project) => {
  const flagsOf = async (name) =>
    (await project.deno([name, "--help=full"])).stdout.match(/(?<=^ +(-\w, )?)--[\w-]+/gm);
  const [ofRun, ofTest] = [await flagsOf("run"), await flagsOf("test")];
  const dropped = [];
  for (const name of new Set(ofTest.filter((name) => ofRun.includes(name)))) {
    if (!(await setupFlags(parseArguments([name]).flags)).includes(name)) dropped.push(name);
  }
  const forTests =
    /^--(help|(no-)?check|coverage|ext|inspect.*|preload|require|watch.*|no-clear.*)$/;
  assert.deepEqual(dropped.filter((name) => !forTests.test(name)), []);
});
