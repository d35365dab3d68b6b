// `--quiet` under `-u`. Deno's own would hide the console output in which snapshots come back.

import { Readable } from "node:stream";
import { stripAnsiCode } from "@std/fmt/colors";
import { FILE_END } from "../../runtime/protocol.ts";
import type { DenoProcess } from "../deno_process.ts";
import { OUTPUT_END, OUTPUT_START } from "./rewriter.ts";

async function* linesOf(stream: Readable): AsyncGenerator<string> {
  let partial = "";
  for await (const chunk of stream) {
    const lines = (chunk as string).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    for (const line of lines) yield `${line}\n`;
  }
  if (partial) yield partial;
}

async function* withoutOutput(stdout: Readable): AsyncGenerator<string> {
  let banner: string | undefined;
  let fileEnds = "";
  /** A test's name. If it prints something, Deno repeats the name with the result. */
  let started = "";
  for await (const line of linesOf(stdout)) {
    const plain = stripAnsiCode(line).replace(/\n$/, "");
    if (banner === undefined && OUTPUT_START.test(plain)) {
      banner = line;
      continue;
    }
    if (banner !== undefined) {
      if (line.includes(FILE_END)) fileEnds += line.slice(line.indexOf(FILE_END));
      const end = line.includes(FILE_END) ? undefined : OUTPUT_END.exec(plain)?.[0];
      if (!end && !/^Uncaught error from .* FAILED$/.test(plain)) continue;
      if (fileEnds) yield `${banner}${fileEnds}${end ? `${end}\n` : ""}`;
      [banner, fileEnds] = [undefined, ""];
      if (end) continue;
    }
    if (started && !line.startsWith(started.trimEnd())) yield started;
    started = plain.endsWith(" ...") ? line : "";
    if (!started) yield line;
  }
  if (started) yield started;
}

async function* withoutProgress(stderr: Readable): AsyncGenerator<string> {
  for await (const line of linesOf(stderr)) {
    if (!/^(Check|Download|Initialize) /.test(stripAnsiCode(line))) yield line;
  }
}

/** The same process, without what its tests print, or Deno's notes of its progress. */
export function quieted(deno: DenoProcess): DenoProcess {
  const stdout = Readable.from(withoutOutput(deno.stdout));
  const stderr = Readable.from(withoutProgress(deno.stderr));
  const ends = [stdout, stderr].map((stream) => new Promise((done) => stream.on("end", done)));
  const ended = Promise.all([deno.ended, ...ends]).then(([code]) => code as number);
  return { ...deno, stdout, stderr, ended };
}
