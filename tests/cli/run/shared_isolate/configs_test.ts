// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parseArguments } from "../../../../src/cli/arguments/arguments.ts";
import { Configs } from "../../../../src/cli/project/configs.ts";
import { readSnapshots } from "../../../../src/cli/run/shared_isolate/snapshot_files.ts";
import { includes } from "../../../support/checks.ts";
import { projectTest } from "../../../support/project.ts";

function configsOf(project, files, ...words) {
  project.write(files);
  const paths = Object.keys(files).map((name) => `${project.dir}/${name}`);
  return new Configs(paths, parseArguments(words).flags);
}

const urlIn = ({ dir }, path) => pathToFileURL(`${dir}/${path}`).href;

projectTest("a config is read as JSONC, and an unknown setting is named", (project) => {
  const obstacle = (text, ...words) =>
    configsOf(project, { "deno.jsonc": text, "package.json": '{"x":1}' }, ...words).findObstacle();
  const fine = ["", "// none", '\ufeff{ /* "x": 1 */ "name": "//,}", "lock": [1,], } // end'];
  for (const text of [...fine, '{"coverage":{}}']) assert.equal(obstacle(text), undefined, text);
  includes(obstacle('{"coverage":{}}', "--coverage"), '"coverage"');
  includes(obstacle('{"test":{"include":[],"novel":1}}'), '"novel"');
  includes(obstacle("{ name: 1 }"), "its syntax");
});

projectTest("a specifier resolves through each import map, scope and member", (project) => {
  const json = JSON.stringify;
  project.write({
    "map.json": json({ imports: { mapped: "./mapped.ts" } }),
    "flag.json": json({ imports: { flagged: "./flagged.ts" } }),
  });
  const configs = configsOf(project, {
    "deno.json": json({
      importMap: "./map.json",
      imports: { "@/": "./lib/", "@/deep/": "./other/", none: null },
      scopes: { "./m/": { "@/": "./scoped/" } },
    }),
    "m/deno.json": json({ name: "@w/m", exports: "./mod.ts" }),
    "n/deno.json": json({ name: "@w/n", exports: { "./x": "./x.ts" } }),
  }, `--import-map=${project.dir}/flag.json`);
  const rows = {
    "../a.ts": ["a.ts"],
    "@/deep/a.ts": ["other/a.ts", "scoped/deep/a.ts"],
    "mapped": ["mapped.ts"],
    "flagged": ["flagged.ts"],
    "@w/m": ["m/mod.ts"],
    "@w/n/x": ["n/x.ts"],
  };
  const resolve = (specifier) => configs.resolve(specifier, urlIn(project, "m/a_test.ts"));
  for (const [specifier, paths] of Object.entries(rows)) {
    assert.deepEqual(resolve(specifier), paths.map((path) => urlIn(project, path)));
  }
  for (const specifier of ["none", "mapped2"]) assert.deepEqual(resolve(specifier), [specifier]);
});

projectTest("only a workspace member has permissions of its own", (project) => {
  const owners = (root, ...words) => {
    const configs = configsOf(project, {
      "deno.json": JSON.stringify({ ...root, test: { permissions: {} } }),
      "m/deno.json": '{"test":{"permissions":{}}}',
      "n/deno.json": '{"permissions":{}}',
    }, ...words);
    return ["a", "m/a", "n/a"].filter((path) => configs.ownPermissions(urlIn(project, path)));
  };
  assert.deepEqual(owners({}, "-P"), []);
  assert.deepEqual(owners({ workspace: [] }), ["m/a"]);
  assert.deepEqual(owners({ workspace: [] }, "-P"), ["m/a", "n/a"]);
});

projectTest("a snapshot file that is not UTF-8 is left to Deno", (project) => {
  const read = () => readSnapshots(urlIn(project, "a.ts"));
  assert.deepEqual(read(), []);
  const text = "snapshot[`a 1`] = `é`;\n";
  project.write({ "__snapshots__/a.ts.snap": text });
  assert.deepEqual(read(), [["a 1", "é"]]);
  writeFileSync(`${project.dir}/__snapshots__/a.ts.snap`, text, "latin1");
  assert.equal(read(), undefined);
});
