// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { parseArguments, wordsOf } from "../../src/cli/arguments/arguments.ts";
import { UsageError } from "../../src/cli/arguments/usage_error.ts";
import { denoFlag } from "../../src/cli/arguments/deno_flags.ts";
import { findDeno } from "../../src/cli/system/find_deno.ts";
import { thrown } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";
import { quickTest } from "../support/in_process.ts";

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
  const errorOf = async (words) => {
    const { all } = await project.test(words);
    return /^error: .*/m.exec(all)[0].replace(/'-.*'/, "");
  };
  for (const words of rows.split(/;\s+/).map((row) => row.split(" "))) {
    const { paths, flags } = parseArguments(words);
    const forwarded = [...paths, ...wordsOf(flags)];
    if (forwarded.join(" ") === words.join(" ")) continue;
    assert.equal(...await Promise.all([forwarded, words].map(errorOf)), words.join(" "));
  }
});

Deno.test("a wrong use of Rhum's own flags is a clear error", () => {
  const rows = {
    "--tree --flat": "Cannot use --tree with --flat",
    "--tree --reporter=dot": "Cannot use --tree with --reporter",
    "--filter a --filter-test-case=b": "Cannot use --filter with --filter-test-case",
    "--browser --no-isolate": "Cannot use --browser with --no-isolate",
    "--filter-test-case": "Write --filter-test-case=VALUE",
    "--filter-test-suite --flat": "Write --filter-test-suite=VALUE",
    "--ignore=": "Write --ignore=VALUE",
    "--ignore -- a": "Write --ignore=VALUE",
    "--filter-test-case=a --filter-test-case=b": "twice",
    "--filter-test-plan=a": "no such flag",
    "--flat=1": "takes no value",
    "--browser=lynx": "Choose chromium or firefox",
    "--headed": "Add --browser",
    "--browser --coverage": "Cannot use --coverage with --browser",
  };
  for (const [words, message] of Object.entries(rows)) {
    assert.ok(thrown(() => parseArguments(words.split(" ")), message) instanceof UsageError);
  }
});

quickTest("Rhum keeps its own flags, and forwards the rest", () => {
  const rows = [
    ["--tree --reporter=pretty", { layout: "tree" }, "--reporter=pretty"],
    ["--flat --reporter dot", { layout: "flat" }, "--reporter dot"],
    ["--no-isolate --full-stacks", { noIsolate: true, fullStacks: true }, ""],
    ["--filter-test-suite s --filter-test-case -", { suite: "s", testCase: "-" }, ""],
    ["--browser firefox --headed", { browser: { kinds: ["firefox"], isHeaded: true } }, ""],
    [
      "--browser --browser=firefox --browser chromium --browser=firefox",
      { browser: { kinds: ["firefox", "chromium"], isHeaded: false } },
      "",
    ],
    ["--browser a", { browser: { kinds: [], isHeaded: false }, paths: ["a"] }, ""],
    ["--ignore a -q --ignore=b", {}, "-q --ignore=a,b"],
    ["--lock -q --lock a", {}, "--lock -q --lock a"],
    ["--coverage a -R b --new c", { paths: ["a", "b", "c"] }, "--coverage -R --new"],
    ["-qAcci.json -Pz -qz -c=x -zq", {}, "-q -A -c=ci.json -P=z -qz -c=x -zq"],
    ["--config -- --flat a", { rest: ["--", "--flat", "a"] }, "--config"],
  ];
  for (const [words, own, forwarded] of rows) {
    const { flags, ...args } = parseArguments(words.split(" "));
    const { flags: _, ...defaults } = parseArguments([]);
    assert.deepEqual([args, wordsOf(flags).join(" ")], [{ ...defaults, ...own }, forwarded]);
  }
});

quickTest("a flag's value is taken for neither a path nor a flag of Rhum's", () => {
  const args = parseArguments([
    "a",
    "-qc",
    "ci.json",
    "--importmap",
    "m",
    "--filter",
    "--full-stacks",
    "b",
  ]);
  assert.deepEqual([args.paths, args.fullStacks], [["a", "b"], false]);
  assert.deepEqual(args.flags.map(({ name, value }) => [name, value]), [
    ["--quiet", undefined],
    ["--config", "ci.json"],
    ["--import-map", "m"],
    ["--filter", "--full-stacks"],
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
