// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import process from "node:process";
import { replace } from "../../../mod.ts";
import { fakeCommand, fakeEnv } from "../../../src/fakes/mod.ts";
import { red, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const text = (bytes) => new TextDecoder().decode(bytes);
const FAILS = "printf out; printf err >&2; exit 3";

async function behaves() {
  const sh = (script, options) => new Deno.Command("sh", { args: ["-c", script], ...options });
  for (const output of [await sh(FAILS).output(), sh(FAILS).outputSync()]) {
    const { success, code, signal, stdout, stderr } = output;
    assert.deepEqual([success, code, signal, text(stdout), text(stderr)], [
      false,
      3,
      null,
      "out",
      "err",
    ]);
  }
  const quiet = { stdout: "null" };
  for (const output of [await sh(FAILS, quiet).output(), sh(FAILS, quiet).outputSync()]) {
    thrown(() => output.stdout, "'stdout' is not piped");
  }
  thrown(() => sh("cat", { stdin: "piped" }).output(), "Piped stdin is not supported");

  const cat = sh("cat", { stdin: "piped", stdout: "piped" }).spawn();
  const [writer, reader] = [cat.stdin.getWriter(), cat.stdout.getReader()];
  await writer.write(new TextEncoder().encode("é"));
  assert.equal(text((await reader.read()).value), "é");
  await writer.close();
  assert.deepEqual([(await reader.read()).done, { ...await cat.status }], [true, {
    success: true,
    code: 0,
    signal: null,
  }]);
  thrown(() => cat.stderr, "'stderr' is not piped");
  thrown(() => cat.kill(), "already terminated");
  assert.ok(Number.isInteger(cat.pid));

  const child = sh(FAILS, { stdout: "piped", stderr: "null" }).spawn();
  assert.deepEqual([await child.stdout.text(), (await child.status).code], ["out", 3]);

  const waiting = { stdin: "piped", stdout: "piped" };
  const killed = sh("exec cat", waiting).spawn();
  killed.kill("SIGKILL");
  assert.deepEqual({ ...await killed.status }, { success: false, code: 137, signal: "SIGKILL" });
  const controller = new AbortController();
  await using aborted = sh("exec cat", { ...waiting, signal: controller.signal }).spawn();
  controller.abort();
  assert.equal((await aborted.output()).signal, "SIGTERM");
  assert.equal((await Deno.spawnAndWait("sh", ["-c", FAILS])).code, 3);
}

projectTest("the real Deno.Command behaves so", behaves, { ignoreOnWindows: "it runs sh" });

Deno.test("the fake Deno.Command behaves the same", async () => {
  using fake = fakeCommand().on(
    "sh",
    ([, script], stdin) =>
      script === FAILS ? { code: 3, stdout: "out", stderr: "err" } : { stdout: stdin },
  );
  await behaves();
  const { program, args, options } = fake.calls.find(({ stdin }) => stdin === "é");
  assert.deepEqual([program, args, options.stdin], ["sh", ["-c", "cat"], "piped"]);
});

Deno.test("a bad route is a clear error", async () => {
  using fake = fakeCommand().on("slow", () => Promise.resolve({ code: 2 })).on("odd", () => "text");
  assert.equal((await new Deno.Command("slow").output()).code, 2);
  fake.on("stream", { stdout: new Blob(["again"]).stream() });
  for (const _ of [1, 2]) {
    assert.equal(text((await new Deno.Command("stream").output()).stdout), "again");
  }
  thrown(() => new Deno.Command("slow").outputSync(), "its route is async");
  thrown(() => new Deno.Command("odd").spawn(), "give { code, stdout, stderr }");
  thrown(() => fake.on("git", { stdOut: "" }), "give { code, stdout, stderr }");
});

Deno.test("fakeEnv shows and hides variables, and needs no permission for those", () => {
  using _ = fakeEnv({ RHUM_A: "1", PATH: undefined });
  process.env.RHUM_B = "2";
  assert.deepEqual([Deno.env.get("RHUM_A"), process.env.RHUM_A, Deno.env.get("RHUM_B")], [
    "1",
    "1",
    "2",
  ]);
  assert.deepEqual([Deno.env.get("PATH"), Deno.env.has("PATH"), process.env.PATH], [
    undefined,
    false,
    undefined,
  ]);
  Deno.env.delete("RHUM_A");
  assert.equal(Deno.env.has("RHUM_A"), false);
  thrown(() => Deno.env.set("RHUM_A", "\0"), "nothing has a NUL");
  for (const wrong of [{ PORT: 80 }, new Map([["A", "1"]]), ["A=1"], Promise.resolve({})]) {
    thrown(() => fakeEnv(wrong), "a string or undefined");
  }
});

const ignore = Deno.permissions.querySync({ name: "env" }).state !== "granted";

Deno.test("fakeEnv overrides the real environment, and leaves it as it was", { ignore }, () => {
  const before = Deno.env.toObject();
  // Names only, so that a failure prints no real value.
  const changed = (now) =>
    Object.keys({ ...before, ...now }).filter((k) => now[k] !== before[k])
      .map((name) => name.toUpperCase()).sort();
  const fake = fakeEnv({ RHUM_A: "1", PATH: undefined });
  Deno.env.set("RHUM_B", "2");
  assert.deepEqual(changed({ ...process.env }), ["PATH", "RHUM_A", "RHUM_B"]);
  const later = fakeEnv({});
  for (const each of [fake, later]) {
    each.restore();
    assert.deepEqual(changed(Deno.env.toObject()), []);
  }
});

projectTest(
  "an unmatched program or a route's failed assertion fails the case",
  async (project) => {
    const run = await project.runPlan(
      `import { fakeCommand, fakeFetch } from "rhum/fakes";
    const { fail: failed } = Rhum.asserts;
    const start = async () => await new Deno.Command("git").output();
    testSuite("A", () => {
      testCase("swallows", async () => {
        fakeCommand().on("git", {});
        const args = ["eval", "Deno.mkdirSync('made')"];
        try { await new Deno.Command("deno", { args }).output(); } catch {}
      });
      testCase("fetch", () => {
        fakeFetch().on("GET", "/", () => failed("in fetch"));
        return fetch("http://localhost/").catch(() => {});
      });
      Rhum.testEach([() => failed("at once"), async () => failed("later"), new Error("missing")], "run", (route) => {
        fakeCommand().on("git", route);
        return start().catch((error) => log(error.message));
      });
    }); Rhum.run();`,
      "--allow-run=deno",
    );
    red(run, "1 passed | 4 failed", "in fetch", "at once", "later", "@missing");
    red(run, 'Cannot run "deno" ["eval", ', "no route matches", '["git"]');
    await assert.rejects(Deno.stat(`${project.dir}/made`), Deno.errors.NotFound);
  },
);

Deno.test("a child's pipes can be dropped, and disposing of it kills it", async () => {
  using _ = fakeCommand().on("cat", (_, stdin) => ({ stdout: stdin }));
  const start = () => new Deno.Command("cat", { stdin: "piped", stdout: "piped" }).spawn();
  const dropped = start();
  await dropped.stdout.cancel();
  await dropped.stdin.abort();
  assert.equal((await dropped.status).code, 0);
  const running = start();
  await running[Symbol.asyncDispose]();
  assert.equal((await running.status).signal, "SIGTERM");
});

projectTest("fakeEnv keeps what loadEnvFile loads", (project) => {
  project.write({ ".env": 'RHUM_A=file\nRHUM_B="two words" # note\n' });
  {
    using _ = fakeEnv({ RHUM_A: "kept" });
    process.loadEnvFile(`${project.dir}/.env`);
    assert.deepEqual([process.env.RHUM_A, process.env.RHUM_B], ["kept", "two words"]);
    for (const name of ["", "A=B", "A\0"]) assert.throws(() => Deno.env.set(name, "1"), TypeError);
  }
  assert.equal(Deno.env.has("RHUM_B"), false);
});

Deno.test("on Windows, the names of variables ignore case", { ignore }, () => {
  using _os = replace(Deno, "build", { ...Deno.build, os: "windows" });
  using _env = fakeEnv({ Rhum_a: "1", Path: undefined });
  assert.deepEqual([Deno.env.get("RHUM_A"), "PATH" in Deno.env.toObject()], ["1", false]);
});

Deno.test("fakeEnv patches Date only for a TZ, and restores all that it patched", () => {
  const before = [Date, Deno.env.get];
  {
    using _ = fakeEnv({ RHUM_A: "1", TZ: undefined });
    assert.equal(Date, before[0]);
    Deno.env.set("TZ", "UTC");
    assert.notEqual(Date, before[0]);
  }
  assert.deepEqual([Date, Deno.env.get], before);
});
