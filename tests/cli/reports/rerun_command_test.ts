// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { parseArguments } from "../../../src/cli/arguments/arguments.ts";
import { absolutePath, renamer, shortPath } from "../../../src/cli/system/paths.ts";
import { rerunCommand } from "../../../src/cli/reports/rerun_command.ts";
import { LAUNCHER_VARIABLE, TOP_LEVEL_MARK } from "../../../src/runtime/protocol.ts";
import { isWindows } from "../../support/project.ts";
import { READS } from "../support.ts";

Deno.test("the command to run again keeps the flags that one test needs", READS, () => {
  const again = (name, words, { path = "./a.ts", isFlat = false } = {}) => {
    const files = new Set([resolve("a.ts"), resolve("$.ts")]);
    return rerunCommand({ name, path }, parseArguments(words.split(" ")), files, isFlat)
      .replace(/["']/g, "").replace(/^deno run -A .*?_test\.ts /, "");
  };
  assert.equal(again("a.b", "x -R --parallel -- y"), "./a.ts -R --filter /^a\\.b$/ -- y");
  assert.equal(again("$ ... step", "x", { isFlat: true }), "./a.ts --flat --filter /^\\u{24}/");
  assert.equal(again("a", "x", { path: "./helper.ts" }), "x --filter /^a$/");
  assert.equal(again(undefined, "--browser"), "./a.ts --browser");
  assert.equal(again("./a.ts loads", "--browser=firefox"), "./a.ts --browser=firefox");
  assert.equal(again(undefined, "x", { path: "./$.ts" }), pathToFileURL("$.ts").href);
  assert.match(again(`a${TOP_LEVEL_MARK}`, "--filter-test-case=a"), /\?\$\/$/);
  assert.doesNotMatch(again("a", "--filter-test-case=a") + again(`a${TOP_LEVEL_MARK}`, "x"), /\?/);
});

Deno.test("a run that npx handed to Deno is run again with npx", READS, () => {
  // The real environment is shared with the other test files.
  const { env } = process;
  process.env = { [LAUNCHER_VARIABLE]: "npx" };
  try {
    assert.equal(rerunCommand({ path: "./a.ts" }, parseArguments([]), new Set()), "npx rhum");
  } finally {
    process.env = env;
  }
});

Deno.test("a generated module is renamed in each form that is printed", READS, () => {
  for (const path of ["./é x/job.mjs", "../job.mjs"]) {
    const url = pathToFileURL(path).href;
    assert.equal(shortPath(url), path);
    assert.equal(renamer([[url, "$&"]])(`from ${path} at ${url}`), "from $& at $&");
  }
  assert.equal(shortPath("data:,"), "data:,");
});

const ON_WINDOWS = { ignore: READS.ignore || !isWindows };

Deno.test("on Windows, Deno's path to another drive is understood", ON_WINDOWS, () => {
  const printed = `${"../".repeat(Deno.cwd().split("\\").filter(Boolean).length)}Q:/t/job.mjs`;
  assert.equal(absolutePath(printed), "Q:\\t\\job.mjs");
  assert.equal(renamer([["file:///Q:/t/job.mjs", "2 files"]])(`from ${printed}`), "from 2 files");
});
