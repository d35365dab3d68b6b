// Runs real programs in throwaway folders.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { placeAbove } from "../../src/runner/place.ts";
import { E2E_MARK, isSlowFile, skipsE2e } from "./e2e.ts";

export const ROOT = dirname(dirname(import.meta.dirname!));

export const CLI = join(ROOT, config.exports["./cli"]);

export const withoutTimes = (text: string) => text.replace(/ \([\d.]+[µm]?s\)/g, "");

export interface Run {
  code: number;
  stdout: string;
  stderr: string;
  /** stdout, then stderr. */
  all: string;
  /** What the program passed to `log()`, in order. */
  log: string[];
  /** `name: verdict` for each of Deno's result lines. */
  results: string[];
}

export const mayRun = (["run", "read", "write", "env", "net"] as const).every((name) =>
  Deno.permissions.querySync({ name }).state === "granted"
);

export const isWindows = Deno.build.os === "windows";

/** A test with a folder of its own. A bare `deno test` lacks the permissions, and ignores it. */
export function projectTest(
  name: string,
  fn: (project: Project) => unknown,
  { ignoreOnWindows = "", isE2e = isSlowFile() } = {},
): void {
  if (isE2e && skipsE2e) return;
  const reason = isWindows && ignoreOnWindows;
  if (reason) name += ` (not on Windows: ${reason})`;
  if (isE2e) name += E2E_MARK;
  const run = async () => {
    const dir = await Deno.realPath(await Deno.makeTempDir({ prefix: "rhum_spec_" }));
    try {
      await fn(new Project(dir));
    } finally {
      await Deno.remove(dir, { recursive: true });
    }
  };
  Object.assign(run, { [Symbol.for("Deno.test.location")]: placeAbove(projectTest) });
  Deno.test({ name, ignore: !mayRun || !!reason, fn: run });
}

// Each prelude is one line, so that a fixture's line numbers are its own.
const HELPERS =
  `const log = (text) => console.log("@" + text); const say = (text) => () => log(text); ` +
  `const fail = (text) => () => { log(text); throw new Error(text + " broke"); }; ` +
  `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms)); ` +
  `const hooks = (name) => { beforeAll(say(name + ".beforeAll")); afterAll(say(name + ".afterAll")); };`;
const PRELUDE = `import { Rhum, RhumRunner } from "rhum"; ` +
  `const { testPlan, testSuite, testCase, beforeAll, beforeEach, afterEach, afterAll } = Rhum; ` +
  HELPERS;
const BDD_PRELUDE = `import { Rhum } from "rhum"; ` +
  `import { afterAll, afterEach, beforeAll, beforeEach, describe, it } from "rhum/bdd"; ${HELPERS}`;

/** What a program prints must not depend on where the suite runs, nor reach that job's summary. */
const VARIABLES = {
  NO_COLOR: "1",
  CI: "",
  GITHUB_ACTIONS: "",
  GITHUB_STEP_SUMMARY: "",
  GITHUB_WORKSPACE: "",
  RUST_BACKTRACE: "0",
  DENO_NO_UPDATE_CHECK: "1",
};

export class Project {
  constructor(readonly dir: string) {}

  write(files: Record<string, string>): this {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.dir, path)), { recursive: true });
      writeFileSync(join(this.dir, path), text);
    }
    return this;
  }

  /** Writes a deno.json in which `rhum` is a checkout. */
  link(settings = {}, checkout = ROOT): this {
    const imports: Record<string, string> = { ...config.imports };
    for (const [name, path] of Object.entries(config.exports)) {
      imports[`rhum${name.slice(1)}`] = pathToFileURL(join(checkout, path)).href;
    }
    return this.write({ "deno.json": JSON.stringify({ imports, lock: false, ...settings }) });
  }

  /** Writes test files that start with the prelude. */
  plans(files: Record<string, string>, prelude = PRELUDE): this {
    for (const [path, text] of Object.entries(files)) this.write({ [path]: prelude + text });
    return this.link();
  }

  /** Writes test files that start by importing `rhum/bdd`. */
  specs(files: Record<string, string>): this {
    return this.plans(files, BDD_PRELUDE);
  }

  /** Writes `a_test.ts` for `rhum/bdd`, and runs it. */
  runSpec(source: string, ...flags: string[]): Promise<Run> {
    return this.specs({ "a_test.ts": source }).test(flags);
  }

  /** Writes `a_test.ts` and runs it. */
  runPlan(source: string, ...flags: string[]): Promise<Run> {
    return this.plans({ "a_test.ts": source }).test(flags);
  }

  test(flags: string[] = [], env = {}): Promise<Run> {
    return this.deno(["test", "--no-check", ...flags], env);
  }

  rhum(args: string[], env = {}): Promise<Run> {
    return this.deno(["run", "-A", CLI, ...args], env);
  }

  /** Starts the command, with a way to wait for what it prints. */
  start(args: string[], env = {}, script = CLI) {
    const child = this.command(Deno.execPath(), ["run", "-A", script, ...args], env).spawn();
    const chunks = child.stdout.pipeThrough(new TextDecoderStream()).values();
    child.stderr.pipeTo(new WritableStream());
    const deadline = setTimeout(() => child.kill(), 120_000);
    child.status.then(() => clearTimeout(deadline));
    let seen = "";
    const until = async (pattern: RegExp) => {
      while (!pattern.test(seen)) {
        const { value, done } = await chunks.next();
        assert.ok(!done, `Never printed ${pattern}:\n${seen}`);
        seen += value;
      }
      return pattern.exec(seen)!;
    };
    return { child, until };
  }

  deno(args: string[], env = {}): Promise<Run> {
    return this.exec(Deno.execPath(), args, env);
  }

  shell(script: string, env = {}): Promise<Run> {
    return this.exec("bash", ["-euo", "pipefail", "-c", script], env);
  }

  command(program: string, args: string[], env = {}): Deno.Command {
    const PATH = [dirname(Deno.execPath()), Deno.env.get("PATH"), join(ROOT, ".browser")]
      .join(delimiter);
    return new Deno.Command(program, {
      args,
      cwd: this.dir,
      env: { ...VARIABLES, PATH, ...env },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    });
  }

  async exec(program: string, args: string[], env = {}): Promise<Run> {
    const output = await this.command(program, args, env).output();
    const stdout = new TextDecoder().decode(output.stdout);
    const stderr = new TextDecoder().decode(output.stderr);
    return {
      code: output.code,
      stdout,
      stderr,
      all: stdout + stderr,
      log: [...stdout.matchAll(/^@(.*)$/gm)].map((match) => match[1]),
      results: [...stdout.matchAll(/^(.*) \.\.\. (ok|FAILED|ignored|cancelled) \(/gm)]
        .map((match) => `${match[1]}: ${match[2]}`),
    };
  }

  /** Copies the working tree into `folder`, as a fresh clone would have it. */
  async clone(folder: string): Promise<string> {
    const target = join(this.dir, folder);
    const { stdout } = await this.exec("git", [
      "-C",
      ROOT,
      "ls-files",
      "-co",
      "--exclude-standard",
    ]);
    for (const file of stdout.trim().split("\n")) cpSync(join(ROOT, file), join(target, file));
    const git = `git -C ${folder} -c user.name=test -c user.email=test@example.com`;
    await this.shell(`${git} init -q && ${git} add . && ${git} commit -qm copy`);
    return target;
  }
}

/** A project whose plans declare their suites, cases and hooks through `rhum/bdd`. */
class BddProject extends Project {
  override plans(files: Record<string, string>): this {
    const names = `const testPlan = describe, testSuite = describe, testCase = it; `;
    return super.plans(files, `import { RhumRunner } from "rhum"; ${BDD_PRELUDE}${names}`);
  }
}

/** A test of the lifecycle. It runs twice: on `Rhum`'s methods, and on `describe` and `it`. */
export function lifecycleTest(name: string, fn: (project: Project) => unknown): void {
  projectTest(name, fn);
  projectTest(`${name}, through rhum/bdd`, ({ dir }) => fn(new BddProject(dir)));
}
