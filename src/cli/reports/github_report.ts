// Under GitHub Actions: an annotation for each failure, and the step's summary.

import { Buffer } from "node:buffer";
import { appendFileSync, existsSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import process from "node:process";
import { stripAnsiCode } from "@std/fmt/colors";
import { parseFrame } from "../../runtime/stack.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { fileOfUrl } from "../results/cases.ts";
import type { Location, RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { printError } from "../system/terminal.ts";
import { countsOf, errorsOf, nameOf } from "./case_lists.ts";
import { rewriteErrors } from "./failure_report.ts";
import { isUsers } from "./stack_frames.ts";

/** GitHub's runner cuts a longer message. */
const LONGEST_MESSAGE = 4096;
const LONGEST_TITLE = 255;
/** GitHub drops a step's whole summary if it has more bytes. */
const LARGEST_SUMMARY = 1024 * 1024;

/** Something to show. Its `file` is a path from the workspace. */
interface Problem {
  level: "error" | "warning";
  title: string;
  text: string;
  place?: Location & { column?: number };
}

function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Gives a file's path from the workspace, if it is inside. */
function pathFinder(): (file: string) => string | undefined {
  const workspace = process.env.GITHUB_WORKSPACE || process.cwd();
  const roots = existsSync(workspace) ? [workspace, realpathSync(workspace)] : [workspace];
  return (file) =>
    (isAbsolute(file) ? roots : []).map((root) => relative(root, file))
      .find((path) => !isAbsolute(path) && path.split(sep)[0] !== "..")?.replaceAll(sep, "/");
}

function problemsOf({ cases, errors }: RunRecord, args: TestArguments): Problem[] {
  const pathOf = pathFinder();
  const problem = (title: string, text: string, declared?: Location): Problem => {
    const lines = text.split("\n");
    const frames = lines.flatMap((line) => parseFrame(line) ?? []).filter(isUsers)
      .map(({ url, line, column }) => ({ file: fileOfUrl(url!), line, column }));
    const found = [...frames, ...declared ? [declared] : []].find(({ file }) => pathOf(file));
    const drawn = rewriteErrors(lines, { color: false, fullStacks: args.fullStacks });
    return {
      level: "error",
      title: cut(title, LONGEST_TITLE),
      text: cut(stripAnsiCode(drawn.join("\n")).trim(), LONGEST_MESSAGE),
      place: found && { ...found, file: pathOf(found.file)! },
    };
  };
  const ofRun = errors.flatMap(({ file, text }) => {
    if (file) return problem(`${shownPath(file)} failed outside any case`, text, { file, line: 0 });
    // Deno prints all the type errors as one text.
    return text.split(/^(?=TS\d+ \[ERROR\])/m).map((part) =>
      problem(/^TS\d+ /.test(part) ? "Type error" : "The run failed", part)
    );
  });
  const failed = cases.filter(({ status }) => status === "failed").flatMap(errorsOf)
    .map(({ title, text, result }) => problem(title, text, result.location));
  const flaky = cases.filter(({ status }) => status === "flaky").map((each): Problem => ({
    ...problem(nameOf(each), `Passed only on a retry (${each.attempts} attempts).`, each.location),
    level: args.failOnFlaky ? "error" : "warning",
  }));
  return [...ofRun, ...failed, ...flaky];
}

function annotationOf({ level, title, text, place }: Problem): string {
  const escape = (value: string, special: RegExp): string =>
    value.replace(special, (char) => encodeURIComponent(char));
  const properties = { file: place?.file, line: place?.line, col: place?.column, title };
  const pairs = Object.entries(properties).filter(([, value]) => value)
    // The runner would drop a value's leading "=".
    .map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g).replace(/^=/, " =")}`);
  return `::${level} ${pairs.join(",")}::${escape(text, /[%\r\n]/g)}\n`;
}

/** Markdown is not read in a block of HTML. A blank line would end the block, so it has one line. */
function sectionOf({ level, title, text, place }: Problem): string {
  const escape = (value: string): string =>
    value.replace(/[&<>\r\n]/g, (char) => `&#${char.charCodeAt(0)};`);
  const where = place ? ` at <code>${escape(place.file)}:${place.line || 1}</code>` : "";
  const heading = `${level === "error" ? "❌" : "⚠️"} <code>${escape(title)}</code>${where}`;
  return `<details><summary>${heading}</summary><pre>${escape(text)}</pre></details>\n\n`;
}

/** @param room How many bytes it may have. */
function summaryOf(record: RunRecord, problems: Problem[], room: number): string {
  const verdict = record.code === 0 ? "✅ Tests passed" : "❌ Tests failed";
  const parts = [`\n### ${verdict}\n\n${countsOf(record)}\n\n`];
  const rest = (count: number): string => `${count} more did not fit here. See the log.\n\n`;
  room -= Buffer.byteLength(parts[0]! + rest(problems.length));
  if (room < 0) return "";
  for (const [i, problem] of problems.entries()) {
    const section = sectionOf(problem);
    room -= Buffer.byteLength(section);
    parts.push(room < 0 ? rest(problems.length - i) : section);
    if (room < 0) break;
  }
  return parts.join("");
}

/** Adds to the step's summary, and gives the annotations to print. */
export function reportToGitHub(record: RunRecord, args: TestArguments): string {
  const problems = problemsOf(record, args);
  const path = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (path && !(args.list && record.code === 0)) {
      const used = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      appendFileSync(path, summaryOf(record, problems, LARGEST_SUMMARY - used));
    }
  } catch (error) {
    // Nobody asked for it, and in a container the runner's file may be out of reach.
    printError(`warning: Cannot write the step's summary: ${(error as Error).message}.\n`);
  }
  // A command must start its line, and a test may have left one unfinished.
  return problems.length > 0 ? `\n${problems.map(annotationOf).join("")}` : "";
}
