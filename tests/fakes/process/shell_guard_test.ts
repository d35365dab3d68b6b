// @ts-nocheck: these tests are untyped.
// The guard is pinned character by character. shell_test.ts checks it against real shells.

import assert from "node:assert/strict";
import { shellReport, startsOneProgram, wordsOf } from "../../../src/fakes/process/shell.ts";

const ASCII = Array.from({ length: 127 }, (_, i) => String.fromCharCode(i + 1));
const WORD = ASCII.filter((char) => /\w/.test(char)).join("");
const OPERATORS = ";&|`\n(";
const sorted = (chars) => [...chars].sort().join("");
const allBut = (chars) => ASCII.filter((char) => !chars.includes(char));

/** Each row is a line, and just the characters that may stand at its `§`. */
function assertAllowed(shell, rows) {
  for (const [template, chars] of rows) {
    const allowed = ASCII.filter((char) =>
      startsOneProgram({ shell, line: template.split("§").join(char) })
    );
    assert.deepEqual([template, sorted(allowed)], [template, sorted(chars)]);
  }
}

function assertVerdicts(shell, simple, compound) {
  const allowed = [...simple, ...compound].filter((line) => startsOneProgram({ shell, line }));
  assert.deepEqual(allowed, simple);
}

Deno.test("each unquoted operator keeps a line from passing through, in any shell", () => {
  for (const shell of ["/bin/sh", "cmd.exe", "pwsh"]) {
    assertAllowed(shell, [["a § b", allBut(OPERATORS)], ["a§b", allBut(OPERATORS)]]);
  }
});

// A quoted `;` makes the guard parse the whole line.
Deno.test("a POSIX line with a quoted operator may hold only known syntax", () => {
  assertAllowed("/bin/sh", [
    ["a ';' § b", allBut(`${OPERATORS})'"#`)],
    ["a '; § b'", allBut("'")],
    ['a "; § b"', allBut('"`')],
    ["a ';' \\§", ASCII],
    ['a "; \\§"', ASCII],
    ["a ';' $§", `${WORD}?@*#!$- /.,:`],
    ['a "; $§"', `${WORD}?@*#!$- /.,:)`],
    ["a ';' ${b§c}", `${WORD}:=+?/.,%#*-}`],
    ["a ';' ${b§", "}"],
    ["a ';' $§b}", `${WORD}?@*#!$- /.,:{`],
    ["a §&1", "<>\\"],
    ["a >&§", "0123456789-"],
    ["a >&1§", "0123456789 \t"],
    ["a ';' §#", `${WORD}$\\`],
    ["a ';' <§ b", allBut(`${OPERATORS})'"#<`)],
  ]);
  assertVerdicts(
    "/bin/sh",
    ["a ';' $", 'a ";$"', "a ';' '' \"\"", "a ';' \\é", "a ';' $#"],
    ["a >&", "a ';' ${}", "a ';' $((1))", "a ';' \\", 'a ";\\"', "a >&-b", "a ';' <<b"],
  );
});

Deno.test("a cmd.exe line with a quoted operator may hold only known syntax", () => {
  assertAllowed("cmd.exe", [
    ['a "&" § b', allBut(`${OPERATORS}\r)"%!^`)],
    ['a "& § b"', allBut('"%!\r\n')],
    ["a §&1", "<>"],
    ["a >&§", "0123456789"],
  ]);
  assertVerdicts("cmd.exe", ['a "&" ""', "a %B%", 'a "b(c): d & e" 2>&1'], [
    "a 'b & c'",
    'a "%B% & c"',
    'a "b\\" & c "',
    'a ^"b & c"',
  ]);
});

Deno.test("an expansion in an assignment cannot hide the program", () => {
  assertVerdicts(
    "/bin/sh",
    ["A=${B} a", "A=1 a ${B:- c }", "A=$B a \\", "A={ a \\", "-A=${B:- c } a", "=${B:- c } a"],
    ["A=${B:- c } a", "A=1 LONG=${B:- c } a"],
  );
});

Deno.test("quotes are trusted only in the shells whose rules are known", () => {
  const names = ["sh", "ash", "bash", "dash", "ksh", "zsh", "bash.exe"];
  const posix = names.flatMap((name) => [name, `/bin/${name}`, `C:\\bin\\${name}`]);
  const cmd = ["cmd", "CMD.EXE", "C:\\Windows\\cmd.exe", "C:/Windows/cmd.exe"];
  const others = ["pwsh", "fish", "csh", "SH", "sh/nu", "sh_exe", "xcmd", "cmd/nu", "cmd_exe"];
  const trusting = (line) =>
    [...posix, ...cmd, ...others].filter((shell) => startsOneProgram({ shell, line }));
  assert.deepEqual(trusting("a ';'"), posix);
  assert.deepEqual(trusting('a "b\\"; c "'), posix);
  assert.deepEqual(trusting('a ";"'), [...posix, ...cmd]);
});

Deno.test("a line splits into words at blanks and operators, and loses its quotes", () => {
  const words = (line, shell = "/bin/sh") => wordsOf({ shell, line });
  const splitters = ASCII.filter((char) => words(`a-${char}b`).length > 1);
  assert.equal(sorted(splitters), sorted(" \t\n;&|<>()"));
  for (const char of ";&|<>()") {
    assert.deepEqual(words(`a${char}${char}b`), ["a", char + char, "b"]);
  }
  for (const char of ASCII) {
    assert.deepEqual(words(`a \\${char}b`), ["a", `${char}b`]);
    const escaped = '"\\$`'.includes(char) ? char : `\\${char}`;
    assert.deepEqual(words(`a " \\${char} \\${char} " "b"`), ["a", ` ${escaped} ${escaped} `, "b"]);
  }
  assert.deepEqual(words(`A=1 LONG='b c' 'd  e' "" '' f"g h"i'j' K=2 "\\\\" "l m"`), [
    "d  e",
    "",
    "",
    "fg hij",
    "K=2",
    "\\",
    "l m",
  ]);
  assert.deepEqual(words(`'a''b'"c""d" \\e"f"`), ["abcd", "ef"]);
  assert.deepEqual([words(""), words("A=1"), words("./a=b")], [[], [], ["./a=b"]]);
  assert.deepEqual(words('C:\\bin\\a "b c"', "cmd.exe"), ["C:\\bin\\a", "b c"]);
});

Deno.test("each shell has its own report of a program that cannot start", () => {
  const [missing, denied] = [new Deno.errors.NotFound(), new Deno.errors.PermissionDenied()];
  const unknown = "'a' is not recognized as an internal or external command,\r\n" +
    "operable program or batch file.\r\n";
  for (
    const [shell, program, error, code, stderr] of [
      ["sh", "a", missing, 127, "sh: 1: a: not found\n"],
      ["sh", "a", denied, 126, "sh: 1: a: Permission denied\n"],
      ["bash", "a", missing, 127, "bash: line 1: a: command not found\n"],
      ["bash", "./a", missing, 127, "bash: line 1: ./a: No such file or directory\n"],
      ["cmd.exe", "a", missing, 1, unknown],
      ["cmd.exe", "a", denied, 1, "Access is denied.\r\n"],
    ]
  ) assert.deepEqual(shellReport({ shell }, program, error), { code, stderr });
  for (const other of [new Error("disk full"), { code: "ENOENT" }, null]) {
    assert.equal(shellReport({ shell: "sh" }, "a", other), undefined);
  }
});
