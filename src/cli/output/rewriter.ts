import { fileURLToPath } from "node:url";
import { stripAnsiCode } from "@std/fmt/colors";
import { TREE_SEPARATOR } from "../../runner/names.ts";
import { FILE_END, type FileEnd } from "../../runtime/protocol.ts";
import { type ReportOptions, rewriteErrors } from "./failure_report.ts";
import { ParallelBuffer } from "./parallel_buffer.ts";
import { absolutePath } from "./paths.ts";
import type { Failure } from "./rerun_command.ts";
import { Tree } from "./tree.ts";

/** The lines around what a test prints. */
export const OUTPUT_START = /^-{7} (pre-test |post-test )?output -{7}$/;
export const OUTPUT_END = /-{5} (pre-test |post-test )?output end -{5}$/;
/** Under `--parallel`, Deno starts a result line before it ends the output, then starts it again. */
const FALSE_START = /(?:\.\.?\/|\w+:\/\/)(?:(?! => ).)* => .* \.\.\.(?=-{5} [^.]*$)/;
const RESULT =
  /^(.*?) \.\.\.(?: (ok|FAILED|ignored|cancelled)(?: \([^›]*\))?| (retrying) \(attempt \d+ .*)?$/s;
const FILE_START = /^running \d+ tests? from (.*)/;
const FAILURE = /^(?:(.*) => (.*):\d+:\d+|(.*) \(uncaught error\))$/;
const SUMMARY = /^(ok|FAILED) \| \d+ passed/;

/** How to rewrite. */
export interface RewriterOptions extends ReportOptions {
  tree: boolean;
  parallel: boolean;
  watch: boolean;
  /** Changes the names of files in Deno's own lines. */
  rename?: (line: string) => string;
  /** Receives the inline snapshot calls that a file made. */
  onSnapshots?: (snapshots: FileEnd["snapshots"]) => void;
}

/** Rewrites the output of Deno's pretty reporter, as it arrives in chunks of any size. */
export class Rewriter {
  /** The paths of the files that Deno has named as it ran them. */
  readonly files: Set<string> = new Set();
  /** The first in Deno's list of failures. */
  firstFailure?: Failure;
  readonly #options: RewriterOptions;
  /** The lines under ERRORS, held until they are all there. */
  #errors: string[] = [];
  readonly #trees = new Map<string, Tree>();
  readonly #buffer = new ParallelBuffer();
  #section: "results" | "output" | "errors" | "summary" = "results";
  /** The test that has started and not ended. Only its own result can end it. */
  #test?: string;
  /** Under `--parallel`, the file of a retry notice, which may run over several lines. */
  #retrying?: string;
  /** Deno's "output" header, held back until the test itself prints something. */
  #banner = "";
  #partial = "";
  #shown = 0;

  constructor(options: RewriterOptions) {
    this.#options = options;
  }

  /** Takes a chunk, and returns what can be shown. */
  push(chunk: string): string {
    const pieces = chunk.split("\n");
    let text = "";
    for (const piece of pieces.slice(0, -1)) {
      const line = this.#partial + piece;
      const isOutput = this.#section === "output" && !OUTPUT_END.test(stripAnsiCode(line));
      const rewritten = this.#rewrite(line);
      const rest = `${line.slice(this.#shown)}\n`;
      text += this.#shown === 0 ? rewritten : isOutput ? rest : this.#forTerminal(rest);
      this.#partial = "";
      this.#shown = 0;
    }
    this.#partial += pieces.at(-1);
    return text;
  }

  /** Deno has paused mid-line: returns the name of the running test, or its unfinished output. */
  idle(): string {
    const line = this.#partial;
    const fresh = line.slice(this.#shown);
    if (this.#options.parallel || this.#banner || line.includes(FILE_END)) return "";
    if (this.#section === "output") {
      this.#shown = line.length;
      return fresh;
    }
    if (this.#section !== "results" || this.#shown > 0 || !line.endsWith(" ...")) return "";
    this.#shown = line.length;
    return this.#rewrite(line).slice(0, -1);
  }

  /** Returns all that is still held. */
  end(): string {
    return this.#buffer.flush() + this.#flushErrors() + this.idle() +
      this.#partial.slice(this.#shown);
  }

  #rewrite(line: string): string {
    const plain = stripAnsiCode(line);
    if (this.#section === "output") return this.#rewriteOutput(line, plain);
    if (this.#section === "errors") {
      this.#errors.push(line);
      if (plain !== " FAILURES ") return "";
      this.#section = "summary";
      return this.#flushErrors();
    }
    if (this.#section === "summary") {
      const [, name, path, file] = FAILURE.exec(plain) ?? [];
      if (path ?? file) this.firstFailure ??= { name, path: path ?? file! };
      if (file) this.#noteFile(file);
      if (this.#options.watch && SUMMARY.test(plain)) this.#section = "results";
      return this.#forTerminal(`${line}\n`);
    }
    if (OUTPUT_START.test(plain)) {
      this.#section = "output";
      const mayBeFileEnd = this.#options.parallel ||
        (this.#options.onSnapshots && plain.includes("-test"));
      if (!mayBeFileEnd) return this.#forTerminal(`${line}\n`);
      this.#banner = this.#forTerminal(`${line}\n`);
      return "";
    }
    if (this.#test === undefined && this.#retrying === undefined) {
      if (plain === " ERRORS ") this.#section = "errors";
      this.#noteFile(FILE_START.exec(plain)?.[1]);
      if (FILE_START.test(plain) || SUMMARY.test(plain)) this.#trees.clear();
    }
    return this.#options.parallel
      ? this.#rewriteParallel(line, plain)
      : this.#forTerminal(`${this.#rewriteResult(line, plain)}\n`);
  }

  #rewriteResult(line: string, plain: string): string {
    const [, name, verdict] = RESULT.exec(plain) ?? [];
    // A restart under --watch ends a test without a result.
    if (this.#options.watch && FILE_START.test(plain)) this.#test = undefined;
    if (name === undefined || !this.#options.tree) return line;
    const tree = this.#treeOf("");
    if (this.#test !== undefined && name !== this.#test) {
      return name.startsWith("  ") ? tree.indent + line : line;
    }
    this.#test = verdict ? undefined : name;
    return tree.draw(name) + line.slice(name.length);
  }

  #rewriteParallel(line: string, plain: string): string {
    const [, label, result = ""] = /^((?:\.\.?\/|\w+:\/\/).*?) => (.*)$/s.exec(plain) ?? [];
    const [, name, , retrying] = RESULT.exec(result) ?? [];
    const own = this.#forTerminal(`${line}\n`);
    if (label === undefined || name === undefined) {
      if (this.#retrying !== undefined) return this.#buffer.add(this.#retrying, own);
      return plain === "" ? this.#buffer.flush() + own : own;
    }
    const file = absolutePath(label);
    this.#noteFile(label);
    this.#retrying = retrying && file;
    if (!this.#options.tree) return this.#buffer.add(file, own);
    const drawn = this.#treeOf(file).draw(name);
    if (!name.includes(TREE_SEPARATOR)) return this.#buffer.add(file, own);
    const verdict = line.slice(line.indexOf(name) + name.length);
    return this.#buffer.add(file, this.#forTerminal(`${drawn}${verdict}\n`));
  }

  #rewriteOutput(line: string, plain: string): string {
    const { parallel } = this.#options;
    const banner = this.#banner;
    const fileEnd = line.indexOf(FILE_END);
    if (fileEnd >= 0) {
      const before = fileEnd > 0 ? this.#rewriteOutput(line.slice(0, fileEnd), "") : "";
      const { url, snapshots } = readFileEnd(line.slice(fileEnd + FILE_END.length));
      this.#options.onSnapshots?.(snapshots);
      return before + (url.startsWith("file:") ? this.#buffer.finish(fileURLToPath(url)) : "");
    }
    this.#banner = "";
    if (OUTPUT_END.test(plain)) {
      this.#section = "results";
      const end = parallel && FALSE_START.test(plain) ? plain.replace(FALSE_START, "") : line;
      const isEmpty = banner !== "" && stripAnsiCode(end).search(OUTPUT_END) === 0;
      return isEmpty ? "" : banner + this.#forTerminal(`${end}\n`);
    }
    // Deno leaves the output open when an uncaught error ends a file.
    if (!/^Uncaught error from .* FAILED$/.test(plain)) return `${banner}${line}\n`;
    this.#section = "results";
    return this.#forTerminal(`${line}\n`);
  }

  #noteFile(path: string | undefined): void {
    if (path) this.files.add(absolutePath(path));
  }

  #flushErrors(): string {
    const lines = rewriteErrors(this.#errors.splice(0), this.#options);
    return this.#forTerminal(lines.map((line) => `${line}\n`).join(""));
  }

  #treeOf(file: string): Tree {
    if (!this.#trees.has(file)) this.#trees.set(file, new Tree());
    return this.#trees.get(file)!;
  }

  #forTerminal(text: string): string {
    const renamed = this.#options.rename?.(text) ?? text;
    return this.#options.color ? renamed : stripAnsiCode(renamed);
  }
}

function readFileEnd(text: string): FileEnd {
  try {
    return JSON.parse(text);
  } catch {
    // Under --parallel, another file's output may have cut into the line.
    return { url: "", snapshots: [] };
  }
}
