// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { exec, execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fc from "fast-check";
import { fakeCommand } from "../../../src/fakes/mod.ts";
import { startsOneProgram } from "../../../src/fakes/process/shell.ts";
import { thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const unixTest = (name, fn) => projectTest(name, fn, { ignoreOnWindows: "it runs sh and bash" });

unixTest("passThrough covers a line whose operators are only text", () => {
  const lines = [
    `echo "fix(cli): a"`,
    "echo 'a; b | c & `d` $(e)'",
    `echo "one\n\ntwo" a\\;b`,
    `echo "(\\$(a) \\\`b\\\` $HOME \${HOME} 5$)" 2>&1`,
    `A="(b)" echo issue#1 ";"`,
    "echo a > /dev/null # b",
    'A=1 echo "${RHUM_B:-a b}"',
    "A=${HOME%/*} echo a",
  ];
  const real = lines.map((line) => String(execSync(line)));
  using _ = fakeCommand({ node: true, passThrough: ["echo"] });
  assert.deepEqual(lines.map((line) => String(execSync(line))), real);
  for (
    const line of [
      `echo "$(true)"`,
      'echo "`true`"',
      `echo "a"\ntrue`,
      `echo "a" & true`,
      "echo a &>/dev/null true",
      "echo a#; true",
      "echo a #'\ntrue #'",
      "echo $'\\''; true #'",
      `echo "$\\\n(true)"`,
      "echo \\>&1",
      "echo <(true)",
      "echo >&2'$(true)'",
      `echo "a; true`,
      "A=${B:- echo } true",
    ]
  ) thrown(() => execSync(line), "may start other programs");
  thrown(() => execSync("A=\u00a0echo true"), 'Cannot run "true"');
});

unixTest("no line that is let through starts a second program in a real shell", async (project) => {
  const noise = fc.constantFrom(..."'\"\\`;&|()#$<{} \n", "$(", "$'", "${", ">&2", " mark ");
  const text = fc.array(noise, { maxLength: 4 }).map((parts) => parts.join(""));
  const quote = fc.constantFrom("'", '"', "");
  const attempt = fc.constantFrom(";mark;", "$(mark)", "`mark`", "\nmark\n", "&mark ", "|mark ");
  const generated = fc.tuple(text, quote, text, attempt, text)
    .map(([a, quote, b, mark, c]) => `true ${a}${quote}${b}${mark}${quote}${c}`);
  const lines = [...new Set(await fc.sample(generated, { seed: 18, numRuns: 6000 }))]
    .filter((line) => startsOneProgram({ shell: "/bin/sh", line }));
  assert.ok(lines.length > 200, `${lines.length}`);
  const script = 'mark() { echo "$line" >> marked; }; for line; do (eval "$line"; wait); done';
  for (const shell of ["sh", "bash"]) {
    await project.write({ marked: "" }).exec(shell, ["-c", script, shell, ...lines, "true;mark"]);
    assert.equal(Deno.readTextFileSync(`${project.dir}/marked`), "true;mark\n");
  }
});

unixTest("a shell reports a program that cannot start, as a real one does", async (project) => {
  const cwd = project.write({ locked: "" }).dir;
  const observe = async () => {
    const seen = [];
    for (const shell of ["/bin/sh", "/bin/bash"]) {
      for (const line of ["rhum-absent a", "./absent", "./locked"]) {
        const { status, error } = spawnSync(line, { shell, cwd });
        const [failure, , stderr] = await new Promise((done) =>
          exec(line, { shell, cwd, env: { LC_ALL: "C" } }, (...args) => done(args))
        );
        // The wording is that of dash and bash 5, which not every system has.
        seen.push([status, error, failure.code, stderr.includes(`${line.split(" ")[0]}: `)]);
      }
    }
    return seen;
  };
  const real = await observe();
  using _ = fakeCommand({ node: true })
    .on("rhum-absent", new Deno.errors.NotFound())
    .on("./absent", Object.assign(new Error("missing"), { code: "ENOENT" }))
    .on("./locked", new Deno.errors.PermissionDenied());
  assert.deepEqual(await observe(), real);
});

unixTest("pipes after stderr are there, and close with the program", async () => {
  const observe = async () => {
    const child = spawn("cat", { stdio: ["pipe", "pipe", "pipe", "pipe", "ignore", "pipe"] });
    const events = [];
    for (const name of ["data", "end", "close"]) child.stdio[3].on(name, () => events.push(name));
    await new Promise((done) => child.stdio[5].on("error", () => {}).write("a", done));
    child.stdin.end();
    return [await once(child, "close"), events, Array.from(child.stdio, Boolean)];
  };
  const real = await observe();
  using _ = fakeCommand({ node: true }).on("cat", (_, stdin) => ({ stdout: stdin }));
  assert.deepEqual(await observe(), real);
});
