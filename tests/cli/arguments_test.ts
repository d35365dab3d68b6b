// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { parseArguments } from "../../src/cli/arguments.ts";
import { denoFlag } from "../../src/cli/deno_flags.ts";
import { findDeno } from "../../src/cli/find_deno.ts";
import { projectTest } from "../support/project.ts";

projectTest("the table of flags is that of deno test --help", async (project) => {
  const { stdout } = await project.deno(["test", "--help"]);
  const rows = [...stdout.matchAll(/^ {2,6}(?:(-\w), )?(--[\w-]+)(\[=| <| \[<)?/gm)];
  assert.ok(rows.length > 70);
  const forms = { "[=": "attached", " <": "next", " [<": "next if any", undefined: "nothing" };
  for (const [, short, name, form] of rows) {
    assert.deepEqual([denoFlag(name)?.name, denoFlag(name)?.takes], [name, forms[form]]);
    if (short) assert.equal(denoFlag(short), denoFlag(name));
  }
});

projectTest("clusters and aliases mean what they mean to Deno", async (project) => {
  const source = `Deno.test("a", () => { throw new Error("@" + ["read", "write", "env", "net"]
    .map((name) => Deno.permissions.querySync({ name }).state) + import.meta.resolve("x")); });`;
  const config = (x) =>
    JSON.stringify({ imports: { x }, permissions: { default: { net: true }, q: { env: true } } });
  project.write({ "a_test.ts": source, "deno.json": config("./1"), "ci.json": config("./2") });
  const rows =
    `-cci.json; -RWcci.json; -Ec ci.json; -c=ci.json; -qRE=A; -Pq; -Pz; -qz; -Ez; -RP; -qP=q; -rN; -RPq;
    --importmap ci.json; -RLerror; -R-W; -Rz; --frozen --env --import data:text/javascript,; -uc`;
  for (const words of rows.split(/;\s+/).map((row) => ["--no-check", ...row.split(" ")])) {
    const runs = await Promise.all([project.deno(["test", ...words]), project.rhum(words)]);
    const [theirs, ours] = runs.map(({ all }) => /^error: .*/m.exec(all)[0].replace(/'-.*'/, ""));
    assert.equal(ours, theirs, words.join(" "));
  }
});

Deno.test("a flag's value is taken for neither a path nor a flag of Rhum's", () => {
  const args = parseArguments([
    "a",
    "-qc",
    "ci.json",
    "--importmap",
    "m",
    "--filter",
    "--flat",
    "b",
  ]);
  assert.deepEqual([args.paths, args.layout], [["a", "b"], undefined]);
  assert.deepEqual(args.flags.map(({ name, value }) => [name, value]), [
    ["--quiet", undefined],
    ["--config", "ci.json"],
    ["--import-map", "m"],
    ["--filter", "--flat"],
  ]);
});

Deno.test("Deno is found behind npm's launchers", () => {
  const find = (isWindows, cwd, path, files) =>
    findDeno({ isWindows, cwd, path, resolve: (file) => files[file] === 1 ? file : files[file] });
  const onWindows = (...files) =>
    find(
      true,
      "C:\\p\\q",
      'C:\\none;"C:\\my npm";C:\\x\\.bin',
      Object.fromEntries(files.map((f) => [f, 1])),
    );
  const [script, home] = ["C:\\my npm\\deno.cmd", "C:\\my npm\\node_modules\\deno"];
  assert.deepEqual(onWindows(script, `${home}\\deno.exe`), [`${home}\\deno.exe`]);
  assert.deepEqual(onWindows(script, `${home}\\bin.cjs`).slice(1), [`${home}\\bin.cjs`]);
  assert.deepEqual(onWindows("C:\\x\\.bin\\deno.cmd", "C:\\x\\deno\\deno.exe"), [
    "C:\\x\\deno\\deno.exe",
  ]);
  assert.deepEqual(onWindows("C:\\none\\deno.exe", script, `${home}\\deno.exe`), ["deno"]);
  const own = "C:\\p\\node_modules\\deno\\deno.exe";
  assert.deepEqual(onWindows(own, "C:\\none\\deno.exe"), [own]);
  const linked = { "/bin/deno": "/lib/deno/bin.cjs", "/lib/deno/deno": 1 };
  assert.deepEqual(find(false, "/p", "/usr/bin:/bin", linked), ["/lib/deno/deno"]);
});
