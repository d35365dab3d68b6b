// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { delimiter, join } from "node:path";
import { findStart } from "../../../../src/cli/project/toolchain/test_script.ts";
import { projectTest } from "../../../support/project.ts";

function startOf(project, scripts, runner = "jest", config = undefined, below = "") {
  project.write({ "package.json": JSON.stringify({ name: "app", scripts }) });
  return findStart(runner, config, join(project.dir, below));
}

const own = ({ PATH: _, ...variables }) =>
  Object.fromEntries(Object.entries(variables).filter(([name]) => !name.startsWith("npm_")));

projectTest("the test script is followed through launchers and other scripts", (project) => {
  const others = { "unit": "A=1 jest -i", "t:lint": "eslint", "t:unit": "npm run unit" };
  const rows = [
    ["jest --config 'a b.json'", ["--config", "a b.json"], {}],
    ["cross-env TZ=UTC B='x y' npx --yes jest", [], { TZ: "UTC", B: "x y" }],
    ["export A=1; env B=$A jest", [], { A: "1", B: "1" }],
    ["npm run -s unit -- --ci", ["-i", "--ci"], { A: "1" }],
    ["B=2 yarn unit --ci", ["-i", "--ci"], { A: "1", B: "2" }],
    ["pnpm exec jest x", ["x"], {}],
    ["yarn jest x", ["x"], {}],
    ["run-s t:*", ["-i"], { A: "1" }],
    ["node --run unit", ["-i"], { A: "1" }],
    ["node node_modules/jest-cli/build/cli.js x", ["x"], {}],
    ["npm test && ./node_modules/.bin/jest", [], {}],
  ];
  for (const [test, words, variables] of rows) {
    const start = startOf(project, { ...others, test });
    assert.deepEqual([start.words, own(start.variables)], [words, variables], test);
  }
});

projectTest("a wrapper, Node's flags and a change of folder are kept", (project) => {
  const wrapped = startOf(project, { test: "react-scripts test --env=node" });
  assert.deepEqual([wrapped.wrapper, wrapped.words], [["react-scripts", "test"], ["--env=node"]]);
  const test =
    "cd app && NODE_OPTIONS=--no-warnings node --experimental-vm-modules ../node_modules/jest/bin/jest.js -i";
  const start = startOf(project, { test });
  assert.deepEqual(start.nodeFlags, ["--no-warnings", "--experimental-vm-modules"]);
  assert.deepEqual([start.cwd, start.words, own(start.variables)], [join(project.dir, "app"), [
    "-i",
  ], {}]);
});

projectTest("a run in a subfolder is the package's, with its programs on the PATH", (project) => {
  project.write({ "src/a.js": "", "node_modules/.bin/tool": "" });
  const { cwd, variables } = startOf(project, { test: "jest" }, "jest", undefined, "src");
  assert.equal(cwd, project.dir);
  assert.equal(variables.PATH.split(delimiter)[0], join(project.dir, "node_modules", ".bin"));
  assert.deepEqual([variables.npm_package_name, variables.npm_lifecycle_event], ["app", "test"]);
});

projectTest("what else the scripts run is named", (project) => {
  const { notices } = startOf(project, {
    pretest: "tsc -b",
    test: "jest && TZ=X jest",
    e2e: "jest -c e2e.json",
  });
  assert.equal(notices[0], 'Left out of the script "test": tsc -b; jest.');
  assert.match(notices[1], /another config\. Run it with --jest=.*e2e\.json/);
});

projectTest("without a test script that runs the runner, the choice is told", (project) => {
  const scripts = {
    test: "vitest --typecheck.only",
    bench: "vitest bench",
    cover: "vitest run --coverage",
    unit: "vitest",
  };
  assert.deepEqual(startOf(project, scripts, "vitest").notices, ['Following the script "unit".']);
  const none = startOf(project, { test: 'echo "Error: no test specified" && exit 1' });
  assert.deepEqual(none.notices, ["No script runs jest, so it gets no arguments."]);
});

projectTest("a config that is named gets the variables of the script that uses it", (project) => {
  project.write({ "e2e.json": "{}", "other.json": "{}" });
  const scripts = { test: "A=1 jest", e2e: "B=1 jest --config=./e2e.json" };
  assert.deepEqual(own(startOf(project, scripts, "jest", "e2e.json").variables), { B: "1" });
  const other = startOf(project, scripts, "jest", "other.json");
  assert.deepEqual([other.words, own(other.variables)], [[
    "--config",
    join(project.dir, "other.json"),
  ], {}]);
  assert.deepEqual(startOf(project, { test: "nx test" }, "jest", ".").words, []);
  assert.throws(
    () => startOf(project, scripts, "jest", "gone.json"),
    /gone\.json: there is no such file/,
  );
});

projectTest("a script that cannot be followed is an error that says what to pass", (project) => {
  project.write({ "jest.config.ts": "" });
  const rows = [
    [
      "nx test",
      /"nx test" does not run jest itself\. Name the config, as in --jest=.*jest\.config\.ts/,
    ],
    ["dotenv -e .env -- jest", /it runs jest through dotenv/],
    ["jest $(ls)", /it has a substitution/],
    ["export A=$(b) && jest", /it has a substitution/],
    [". ./env.sh && jest", /it uses "\."/],
    ["cd $(pwd)/a && jest", /it has a substitution/],
    ["node -r dotenv/config node_modules/.bin/jest", /Deno cannot act on Node's -r/],
  ];
  for (const [test, message] of rows) assert.throws(() => startOf(project, { test }), message);
  const scripts = { test: "c8 jest", other: "jest" };
  assert.throws(() => startOf(project, scripts), /it runs jest through c8/);
});
