// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const PRELUDE = `import cp from "node:child_process"; import { expect } from "rhum";
  import { fakeCommand } from "rhum/fakes";
  const ways = {
    output: () => new Deno.Command("git").output(),
    outputSync: () => new Deno.Command("git").outputSync(),
    spawn: () => new Deno.Command("git").spawn().status,
    exec: () => new Promise((done) => cp.exec("git log", done)),
    execSync: () => cp.execSync("git log"),
    nodeSpawn: () => new Promise((done) => cp.spawn("git").on("error", done).on("close", done)),
  };
  const swallow = (way) => Promise.try(ways[way]).catch(() => {});
  const streamOf = (pull) => new ReadableStream({ pull }, { highWaterMark: 0 });`;

projectTest("a wrong reply fails the case, however the program was started", async (project) => {
  const run = await project.runSpec(
    `${PRELUDE}
    const routes = {
      exitCode: () => ({ exitCode: 0 }),
      nothing() {},
      later: async () => ({ status: 1 }),
      list: () => [],
      response: () => new Response("a"),
      text: () => ({ stdout: streamOf((to) => to.enqueue("text")) }),
      asserts: () => ({ stdout: streamOf(() => expect("in stream").toBe(1)) }),
      locked() { const stdout = new Blob().stream(); stdout.getReader(); return { stdout }; },
    };
    for (const way in ways) for (const name in routes) it(way + " " + name, () => {
      fakeCommand({ node: true }).on("git", routes[name]);
      return swallow(way);
    });
    for (const way in ways) it(way + " acts out a failure", () => {
      fakeCommand({ node: true }).on("git", () => { throw new Error("disk full"); });
      return swallow(way);
    });`,
    "--allow-env",
  );
  red(run, "6 passed | 48 failed", "exitCode: 0", "do undefined", "status: 1", "do []");
  red(run, "a stream must give bytes", "in stream", "a locked stream");
});

projectTest("a late failure fails the file, and names the case that called", async (project) => {
  const run = await project.runSpec(
    `${PRELUDE}
    const gate = Promise.withResolvers();
    for (const way of ["output", "spawn", "exec", "nodeSpawn"]) it("calls " + way, () => {
      fakeCommand({ node: true }).on("git", () => gate.promise.then(() => expect(way).toBe(1)));
      swallow(way);
    });
    it("kills", () => {
      fakeCommand().on("git", () => gate.promise.then(() => ({ exitCode: 0 })));
      new Deno.Command("git").spawn().kill();
    });
    it("does not listen", () => {
      fakeCommand({ node: true }).on("git", () => gate.promise.then(() => expect(0).toBe(1)));
      cp.spawn("git");
      new Deno.Command("git").spawn();
      new Deno.Command("git").output().then(() => {});
    });
    it("is innocent", () => (gate.resolve(), sleep(20)));
    it("is last", () => {
      fakeCommand().on("git", () => sleep(30).then(() => expect("last").toBe(1)));
      swallow("output");
    });`,
    "--allow-env",
  );
  const callers = ["output", "spawn", "exec", "nodeSpawn"].map((way) => `calls ${way}`);
  red(run, ...[...callers, "kills", "does not listen", "is last"].map((name) => `"${name}" made`));
  assert.deepEqual(run.results.slice(6, 8), ["is innocent: ok", "is last: ok"], run.all);
});

projectTest("a route that never answers holds nothing up", async (project) => {
  const run = await project.runSpec(
    `${PRELUDE}
    for (const way of ["output", "exec"]) it(way, () => {
      fakeCommand({ node: true }).on("git", () => new Promise(() => {}));
      swallow(way);
    });`,
    "--allow-env",
  );
  green(run, "2 passed");
});
