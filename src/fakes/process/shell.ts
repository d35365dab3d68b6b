// Parses shell command lines, to route them and to decide which may pass through.

import { Deno, Error, Reflect, RegExp } from "../../runtime/globals.ts";
import type { Behaviour } from "./child.ts";

/** A command line that was given to a shell. */
export interface ShellLine {
  /** The shell's path, such as `/bin/sh`. */
  readonly shell: string;
  readonly line: string;
}

const CMD = /(^|[\\/])cmd(\.exe)?$/i;
const POSIX = /(^|[\\/])(a|ba|da|k|z)?sh(\.exe)?$/;

const WORD = /(?:'[^']*'|"(?:\\[^]|[^"\\])*"|\\[^]|[^ \t\n;&|<>()])+|[;&|<>()]+/g;
const ASSIGNMENT = /^\w+=/;

// An allowlist of the tokens that start no program, so that unknown syntax is refused. The parser
// of shell-quote is not safe for this: to it, `a#; b` is a comment and "$(b)" is text.
const VARIABLE = /\$(?:[\w?@*#!$-]|\{[\w:=+?/.,%#*-]+\}|(?=[ /.,:)]|$))/.source;
const POSIX_PART = new RegExp(
  [
    /'[^']*'/.source,
    `"(?:\\\\[^]|${VARIABLE}|\\$(?=")|[^"\\\\$\`])*"`,
    /\\[^]/.source,
    VARIABLE,
    // Only a file descriptor may follow `>&`: bash expands any other word twice.
    /[<>]&(?:\d+|-)(?![^ \t])/.source,
    // Comments and here-documents are refused, since quotes do not count inside them.
    /(?<=\w)#|<(?!<)/.source,
    /[^;&|`\n()'"\\$#<]/.source,
  ].join("|"),
  "gy",
);
// cmd.exe knows only double quotes, and expands %variables% before it reads those.
const CMD_PART = /"[^"%!\r\n]*"|[<>]&\d|[^;&|`\r\n()"%!^]/gy;

/** The line that Node hands to a shell, given the shell's path and arguments. */
export function shellLineOf(shell: string, args: string[]): ShellLine {
  const line = args.at(-1)!;
  // cmd.exe gets its line in quotes.
  return { shell, line: args[1] === "/d" ? line.slice(1, -1) : line };
}

/** Splits a line into the program and its arguments, but expands nothing. */
export function wordsOf({ shell, line }: ShellLine): string[] {
  const unquote = (word: string): string =>
    word.replace(
      /'([^']*)'|"((?:\\[^]|[^"\\])*)"|\\([^])/g,
      (_, single, double, char) => single ?? char ?? double.replace(/\\(["\\$`])/g, "$1"),
    );
  // To cmd.exe, a backslash is no escape.
  const words = (CMD.test(shell) ? line.replaceAll("\\", "\\\\") : line).match(WORD) ?? [];
  const first = words.findIndex((word) => !ASSIGNMENT.test(word));
  return first < 0 ? [] : words.slice(first).map(unquote);
}

/** Whether a line is sure to start no program but its first. */
export function startsOneProgram({ shell, line }: ShellLine): boolean {
  // An expansion in an assignment may hold spaces, and so hide which word is the program.
  const words = line.match(WORD) ?? [];
  const assignments = words.slice(0, words.findIndex((word) => !ASSIGNMENT.test(word)));
  if (!/[;&|`\n(]/.test(line) && !assignments.some((word) => word.includes("${"))) return true;
  // Other shells, such as PowerShell and fish, have their own rules for quotes.
  const part = CMD.test(shell) ? CMD_PART : POSIX.test(shell) && POSIX_PART;
  return part && line.replace(part, "") === "";
}

/** The errno name for a Deno error that means that a program could not start. */
export function startFailureOf(error: unknown): "ENOENT" | "EACCES" | undefined {
  if (error instanceof Deno.errors.NotFound) return "ENOENT";
  if (error instanceof Deno.errors.PermissionDenied) return "EACCES";
}

/** A shell's exit code and stderr, if `error` means that its program could not start. */
export function shellReport(
  { shell }: ShellLine,
  program: string,
  error: unknown,
): Behaviour | undefined {
  const failure = startFailureOf(error) ?? (error instanceof Error && Reflect.get(error, "code"));
  if (failure !== "ENOENT" && failure !== "EACCES") return;
  const isMissing = failure === "ENOENT";
  if (CMD.test(shell)) {
    const missing = `'${program}' is not recognized as an internal or external command,\r\n` +
      "operable program or batch file.";
    return { code: 1, stderr: `${isMissing ? missing : "Access is denied."}\r\n` };
  }
  const isBash = /bash(\.exe)?$/.test(shell);
  const bashMissing = program.includes("/") ? "No such file or directory" : "command not found";
  const cause = !isMissing ? "Permission denied" : isBash ? bashMissing : "not found";
  return {
    code: isMissing ? 127 : 126,
    stderr: `${shell}: ${isBash ? "line 1" : "1"}: ${program}: ${cause}\n`,
  };
}
