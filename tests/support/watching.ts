// @ts-nocheck: these tests are untyped.
// Drives a session of `--watch`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { CLI, type Project } from "./project.ts";

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
/** The names of the cases that a run has reported, in order of name. */
export const ran = (text) =>
  [...text.matchAll(/(\w+) \.\.\. (?:ok|FAILED)/gm)].map((m) => m[1]).sort().join();

/** Starts a session. `next` gives what it prints up to the end of its next run. */
export function watch(project: Project, flags = []) {
  const words = ["run", "-A", CLI, "--watch", ...flags];
  const child = project.command(Deno.execPath(), words).spawn();
  let seen = "";
  const reading = Promise.all([child.stdout, child.stderr].map(async (pipe) => {
    for await (const chunk of pipe.pipeThrough(new TextDecoderStream())) seen += chunk;
  }));
  const until = async (text) => {
    for (const start = Date.now(); !seen.includes(text); await sleep(20)) {
      assert.ok(Date.now() - start < 40_000, `Never printed ${text}:\n${seen}`);
    }
  };
  return {
    child,
    until,
    async next() {
      await until("on file change...");
      // The other pipe may lag.
      await sleep(50);
      const end = seen.indexOf("on file change...") + 17;
      const cut = seen.includes("Restarting!", end) ? end : seen.length;
      const text = seen.slice(0, cut);
      seen = seen.slice(cut);
      return text;
    },
    async exitCode() {
      const deadline = setTimeout(() => child.kill(), 40_000);
      return (await child.status.finally(() => clearTimeout(deadline))).code;
    },
    async staysIdle() {
      await sleep(1500);
      assert.doesNotMatch(seen, /Restarting/);
    },
    async [Symbol.asyncDispose]() {
      try {
        child.kill();
      } catch {
        // It has ended.
      }
      await Promise.all([child.status, reading]);
    },
  };
}

/** Follows the steps of terminal.py in a session. */
export async function inTerminal(project: Project, steps, flags = []) {
  const script = join(import.meta.dirname, "terminal.py");
  const command = [Deno.execPath(), "run", "-A", CLI, "--watch", "--no-check", ...flags];
  const run = await project.exec("python3", [script, JSON.stringify(steps), ...command]);
  assert.equal(run.code, 0, run.all);
  return JSON.parse(run.stdout);
}
