// The Deno that runs a project's config and compilers, with every permission. The command asks on
// stdin, after a line with the token that marks the answers on stdout.

import { linesFor } from "../runtime/marked_lines.ts";
import type { SuiteSetup, ToolchainControl } from "../runtime/suite.ts";
import { CoverageStore } from "./coverage.ts";
import { Scripts } from "./scripts.ts";
import { answer, linesOf, serveIsolates } from "./serve.ts";
import { NoRunner, type Toolchain } from "./toolchain.ts";
import { freeWorkerIds, workerAnswers } from "./worker_ids.ts";

const { exit, env, stdout } = Deno;
const encoder = new TextEncoder();
const coverage = new CoverageStore();
let toolchain: Toolchain | undefined;
let hasFailedSetUp = false;
let started: Record<string, string>;

function changedVariables(): SuiteSetup["variables"] {
  const now = env.toObject();
  return Object.keys({ ...started, ...now }).filter((name) => started[name] !== now[name])
    .map((name) => [name, now[name] ?? null]);
}

const control: ToolchainControl = {
  async describe(opening) {
    started = env.toObject();
    const { describe } = opening.runner === "jest"
      ? await import("./jest/describe.ts")
      : await import("./vitest/describe.ts");
    try {
      return { ...await describe(opening), variables: changedVariables() };
    } catch (error) {
      if (error instanceof NoRunner) return error.message;
      throw error;
    }
  },
  async open(opening) {
    for (const name of opening.hidden) env.delete(name);
    started = env.toObject();
    const { open } =
      await (opening.runner === "jest" ? import("./jest/open.ts") : import("./vitest/open.ts"));
    toolchain = await open(opening, new Scripts(opening));
    const link = serveIsolates({ ...toolchain.answers, ...coverage.answers, ...workerAnswers });
    return { suite: toolchain.suite, link };
  },
  refresh(isReshaped) {
    // The runners never repeat a global set-up, so the next run would go on without it.
    if (hasFailedSetUp) throw new Error("the global set-up has failed.");
    return toolchain!.refresh(isReshaped);
  },
  readGraph: (files, changed) => toolchain!.readGraph(files, changed),
  startCoverage: (run) => Promise.resolve(coverage.start(run)),
  reportCoverage: (...args) => coverage.report(toolchain!.reportCoverage!, ...args),
  async setUp(files) {
    freeWorkerIds();
    const provided = await toolchain!.setUp(files).catch((error) => {
      hasFailedSetUp = true;
      throw error;
    });
    return { provided, variables: changedVariables() };
  },
  async close() {
    const open = toolchain;
    toolchain = undefined;
    await open?.close();
  },
};

let token: string | undefined;
for await (const line of linesOf(Deno.stdin.readable)) {
  if (token === undefined) token = line;
  else {
    for (const piece of linesFor(await answer(control, line), token)) {
      let bytes = encoder.encode(piece);
      while (bytes.length > 0) bytes = bytes.subarray(await stdout.write(bytes));
    }
  }
}
// If the command was killed, the teardowns have yet to run.
await control.close().finally(() => exit());
