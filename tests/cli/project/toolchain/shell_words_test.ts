// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { commandsOf, expand } from "../../../../src/cli/project/toolchain/shell_words.ts";
import { projectTest } from "../../../support/project.ts";

const VARIABLES = { ONE: "x", TWO: " p  q ", EMPTY: "" };
const PARTS = [
  ..."a b=1 --x=y $ONE $TWO $EMPTY $UNSET ${ONE}z ${UNSET:-d} a#b".split(" "),
  ...["'a b'", "'$ONE\\'", "''", '""', '"$TWO"', '"a\\"b"', '"a\\b"', '"it\'s"', "\\ ", "\\$ONE"],
  ...["'&&'", '";"', "\\|", " ", " ", " ", "\t"],
];

projectTest("a command has the words that sh gives it", async (project) => {
  const part = fc.constantFrom(...PARTS);
  const lines = (await fc.sample(fc.array(part, { maxLength: 8 }), { seed: 29, numRuns: 400 }))
    .map((parts) => `show ${parts.join("")}`);
  const show = `show() { for word in "$@"; do printf '<%s>' "$word"; done; echo; }`;
  const { stdout } = await project.exec("sh", ["-c", [show, ...lines].join("\n")], VARIABLES);
  stdout.split("\n").slice(0, lines.length).forEach((expected, i) => {
    const [command, ...others] = commandsOf(lines[i]);
    const words = expand(command, VARIABLES).slice(1).map((word) => `<${word}>`);
    assert.deepEqual(
      [words.join(""), others, command.obstacle],
      [expected, [], undefined],
      lines[i],
    );
  });
}, { ignoreOnWindows: "it has no sh" });

Deno.test("operators end a command, and a redirection of stderr is no word", () => {
  const commands = commandsOf("a 1&&b 2>&1|c;d # e").map((command) => expand(command, {}));
  assert.deepEqual(commands, [["a", "1"], ["b"], ["c"], ["d"]]);
});

Deno.test("an assignment keeps the spaces of its variables", () => {
  assert.deepEqual(expand(commandsOf("A=$TWO b C=$TWO")[0], VARIABLES), [
    "A= p  q ",
    "b",
    "C=",
    "p",
    "q",
  ]);
});

Deno.test("what only a shell can work out is an obstacle", () => {
  for (const script of ["a $(b)", "a `b`", 'a "${B%x}"', "a > b", "(a)", "a 'b"]) {
    assert.ok(commandsOf(script)[0].obstacle, script);
  }
});
