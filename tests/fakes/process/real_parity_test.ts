// @ts-nocheck: these tests are untyped.
// Generated scenarios run on small real programs, and on routes that describe those programs.

import assert from "node:assert/strict";
import { exec, execFile, execFileSync, execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import * as fc from "fast-check";
import { fakeCommand } from "../../../src/fakes/mod.ts";
import { thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const unixTest = (name, fn) => projectTest(name, fn, { ignoreOnWindows: "it runs sh and cat" });
const SCRIPT = 'printf "$1"; printf "$2" >&2; exit $3';
const bytes = (text) => new TextEncoder().encode(text);

function fakePrograms(options) {
  return fakeCommand(options)
    .on("sh", ([, , , stdout, stderr, code]) => ({ stdout, stderr, code: +code }))
    .on("cat", (_, stdin) => ({ stdout: stdin }))
    .on("sleep", () => new Promise(() => {}))
    .on("rhum-absent", new Deno.errors.NotFound());
}

const outcome = (work) => Promise.try(work).catch((error) => `threw ${error.name}`);

async function holdToReal(scenario, observe, options, numRuns) {
  const passed = new Set();
  const property = fc.asyncProperty(scenario, async (given) => {
    // The space is small, so many samples repeat.
    if (passed.has(fc.stringify(given))) return;
    const real = await outcome(() => observe(given));
    using _ = fakePrograms(options);
    assert.deepEqual(await outcome(() => observe(given)), real);
    passed.add(fc.stringify(given));
  });
  await fc.assert(property, { seed: 14, numRuns });
}

const printer = fc.tuple(fc.constantFrom("", "é b"), fc.constantFrom("", "err"), fc.nat(2))
  .map((words) => ["sh", "-c", SCRIPT, "sh", ...words.map(String)]);
const program = fc.oneof({ weight: 5, arbitrary: printer }, fc.constant(["rhum-absent"]));
const pipe = fc.constantFrom("piped", "null");
const signal = fc.constantFrom(
  undefined,
  "SIGKILL",
  "SIGINT",
  9,
  15,
  0,
  "SIGCONT",
  "SIGWINCH",
  "SIGNOPE",
);

unixTest("Deno's programs end and print as real ones do", async () => {
  const way = fc.constantFrom("output", "outputSync", "spawn", "run");
  await holdToReal(
    fc.tuple(program, way, pipe, pipe),
    async ([[name, ...args], how, stdout, stderr]) => {
      if (how === "run") {
        // deno-lint-ignore no-deprecated-deno-api
        const process = Deno.run({ cmd: [name, ...args], stdout, stderr });
        const buffer = new Uint8Array(9);
        return [
          await process.status(),
          await process.stderr?.read(buffer),
          buffer,
          await outcome(() => process.output()),
        ];
      }
      const started = new Deno.Command(name, { args, stdout, stderr })[how]();
      const output = await (how === "spawn" ? started.output() : started);
      const streams = ["stdout", "stderr"].map((key) => outcome(() => output[key]));
      return [
        started instanceof Deno.ChildProcess,
        output.code,
        output.success,
        output.signal,
        await Promise.all(streams),
      ];
    },
    {},
    100,
  );
});

unixTest("a running program takes input and signals as a real one does", async () => {
  const step = fc.oneof(
    fc.constantFrom("write", "write text", "close", "abort"),
    fc.record({ signal, byPid: fc.boolean() }),
  );
  await holdToReal(
    fc.array(step, { maxLength: 4 }),
    async (steps) => {
      const controller = new AbortController();
      await using child = new Deno.Command("cat", {
        stdin: "piped",
        stdout: "piped",
        signal: controller.signal,
      }).spawn();
      const [writer, reader] = [child.stdin.getWriter(), child.stdout.getReader({ mode: "byob" })];
      const trace = [];
      for (const each of steps) {
        trace.push(
          await outcome(async () => {
            if (each === "write text") return await writer.write("a");
            if (each === "write") {
              return await writer.write(bytes("a")), (await reader.read(new Uint8Array(4))).value;
            }
            if (each === "close") await writer.close();
            else if (each === "abort") controller.abort();
            else if (each.byPid && child.ended) return;
            else if (each.byPid) Deno.kill(child.pid, each.signal ?? "SIGTERM");
            else child.kill(each.signal);
            if ([0, "SIGCONT", "SIGWINCH"].includes(each.signal)) return;
            child.ended = true;
            return { ...await child.status };
          }),
        );
        if (each === "write text") break;
      }
      return trace;
    },
    {},
    100,
  );

  await holdToReal(
    fc.constant(),
    async () => {
      const { code, signal } = await new Deno.Command("sleep", {
        args: ["9"],
        signal: AbortSignal.abort(),
      }).output();
      return [code, signal];
    },
    {},
    1,
  );
});

unixTest("node:child_process gets what it would from real programs", async () => {
  const quote = (words) => words.map((word) => `'${word}'`).join(" ");
  const pick = (x) =>
    Object.fromEntries(
      ["stdout", "stderr", "status", "signal", "code", "killed"].map((
        key,
      ) => [key, x[key] ?? x.error?.[key]]),
    );
  const ways = {
    exec: (words, options) => promisify(exec)(quote(words), options).then(pick, pick),
    execFile: ([name, ...args], options) =>
      promisify(execFile)(name, args, options).then(pick, pick),
    execSync: (words, options) =>
      Promise.try(execSync, quote(words), { ...options, stdio: "pipe" }).catch(pick),
    execFileSync: ([name, ...args], options) =>
      Promise.try(execFileSync, name, args, { ...options, stdio: "pipe" }).catch(pick),
    spawnSync: ([name, ...args], options) => pick(spawnSync(name, args, options)),
    async spawn([name, ...args]) {
      const child = spawn(name, args, { stdio: ["ignore", "pipe", "pipe"] });
      const events = [];
      for (const event of ["spawn", "exit", "error"]) {
        child.on(event, (x) => events.push([event, x?.code ?? x]));
      }
      let text = "";
      child.stdout.setEncoding("utf8").on("data", (chunk) => text += chunk);
      const code = await new Promise((resolve) => child.on("close", resolve));
      return [events, text, code, child.exitCode, child.stdin, typeof child.pid];
    },
  };
  const scenario = fc.tuple(
    fc.constantFrom(...Object.keys(ways)),
    program,
    fc.constantFrom("utf8", "buffer"),
  );
  await holdToReal(scenario, ([way, words, encoding]) => ways[way](words, { encoding }), {
    node: true,
  }, 120);

  await holdToReal(
    fc.constantFrom("end", "kill", "abort", "timeout", "input"),
    async (how) => {
      if (how === "input") return execFileSync("cat", { input: "é" });
      const controller = new AbortController();
      const child = spawn("cat", {
        signal: controller.signal,
        timeout: how === "timeout" ? 100 : undefined,
      });
      const errors = [];
      child.on("error", ({ name, code }) => errors.push(name, code)).stdin.write("a");
      const [echo] = await once(child.stdout, "data");
      if (how === "end") child.stdin.end();
      if (how === "kill") child.kill("SIGKILL");
      if (how === "abort") controller.abort();
      const ending = await new Promise((resolve) => child.on("close", (...args) => resolve(args)));
      return [String(echo), ending, errors, child.killed, child.signalCode];
    },
    { node: true },
    15,
  );
});

unixTest(
  "a shell line is routed by its first word, and only passThrough's programs start",
  (project) => {
    const made = `${project.dir}/made`;
    {
      using _ = fakeCommand();
      assert.equal(String(execSync("echo real")), "real\n");
    }
    using fake = fakeCommand({ node: true, passThrough: ["echo"] }).on("git", { stdout: "fake" });
    const line = `A=1 git commit -m "a \\"b\\"" c\\ d && touch ${made}`;
    assert.equal(String(execSync(line)), "fake");
    assert.deepEqual([fake.calls[0].line, fake.calls[0].args.slice(0, 5)], [line, [
      "commit",
      "-m",
      'a "b"',
      "c d",
      "&&",
    ]]);
    assert.equal(String(execSync("echo real")), "real\n");
    assert.deepEqual(new Deno.Command("echo").outputSync().stdout, bytes("\n"));
    thrown(() => execSync(`echo a; touch ${made}`), "may start other programs");
    thrown(() => spawn("touch", [made]), "list the program in passThrough");
    // deno-lint-ignore no-deprecated-deno-api
    thrown(() => Deno.run({ cmd: ["touch", made] }), "no route matches");
    assert.throws(() => Deno.statSync(made), Deno.errors.NotFound);
  },
);
