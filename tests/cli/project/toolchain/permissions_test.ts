// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { parseArguments } from "../../../../src/cli/arguments/arguments.ts";
import { limitsOf, withLink } from "../../../../src/cli/project/toolchain/permissions.ts";
import { Scripts } from "../../../../src/toolchains/scripts.ts";
import { answer } from "../../../../src/toolchains/serve.ts";
import { projectTest } from "../../../support/project.ts";
import { quickTest } from "../../../support/in_process.ts";

const flagsOf = (...words) => parseArguments(words).flags;

projectTest("missing permissions are named together, with the flags that would do", ({ dir }) => {
  const refusal = (...words) => () => limitsOf("jest", flagsOf(...words), dir);
  assert.throws(refusal(), /Add --allow-read=\S+ --allow-env, or -A/);
  assert.throws(refusal("-E", `-R=${dir}/src`), /Add --allow-read=\S+, or -A/);
  assert.throws(refusal("-R", "-E=HOME"), /Add --allow-env, or -A/);
  assert.throws(refusal("-A", "--deny-env"), /Deny single paths and variables/);
  assert.throws(refusal("-A", "--deny-read"), /Deny single paths and variables/);
  assert.throws(refusal("-A", "--deny-net"), /a port on 127\.0\.0\.1/);
  assert.throws(refusal("-A", "--deny-net=127.0.0.1"), /a port on 127\.0\.0\.1/);
});

projectTest("a denied variable is hidden from the config too", ({ dir }) => {
  const hidden = (word) => limitsOf("jest", flagsOf("-A", word), dir).hidden;
  assert.deepEqual(hidden("--deny-env=PATH,NOT_SET"), ["PATH"]);
  assert.ok(hidden("--ignore-env=PAT*").includes("PATH"));
  assert.deepEqual(hidden("--deny-env=PAT"), []);
});

quickTest("the link adds its own port and folder to the user's lists, and nothing else", () => {
  const wordsOf = (...words) =>
    withLink(flagsOf(...words), "81 secret", "/a,b").flatMap((flag) => flag.words);
  const [net, read] = wordsOf("-R=x", "-N=example.test");
  assert.equal(net, "--allow-net=example.test,127.0.0.1:81");
  assert.match(read, /^--allow-read=x,[^,]*link_worker\.ts,\/a,,b$/);
  assert.deepEqual(wordsOf("-R", "-N"), ["--allow-net", "--allow-read"]);
  assert.deepEqual(wordsOf("-A"), ["-A"]);
});

projectTest("a toolchain passes only the files that tests may read", (project) => {
  project.write({ "app/a.js": "", "app/secret/b.js": "", "app2/c.js": "" });
  const at = (path) => join(project.dir, path);
  symlinkSync(at("app2"), at("app/link"), "junction");
  const scripts = new Scripts({ reads: { allowed: [at("app")], denied: [at("app/secret")] } });
  scripts.checkRead(at("app/a.js"));
  for (const path of ["app/secret/b.js", "app2/c.js", "app/link/c.js"]) {
    assert.throws(() => scripts.checkRead(at(path)), { name: "NotCapable" }, path);
  }
  const all = new Scripts({ reads: { allowed: "all", denied: [at("app2")] } });
  all.checkRead(at("app/secret/b.js"));
  assert.throws(() => all.checkRead(at("app/link/c.js")), /Requires read access to ".*app2/);
});

Deno.test("only a toolchain's own methods answer", async () => {
  const ask = (kind) => answer({ twice: (n) => n * 2 }, JSON.stringify({ kind, args: [2] }));
  assert.deepEqual(await ask("twice"), { value: 4 });
  assert.match((await ask("constructor")).error.message, /has no "constructor"/);
});

projectTest("a connection that lacks the secret gets no answer", async (project) => {
  project.write({
    "main.js": `import { serveIsolates } from "${
      import.meta.resolve("../../../../src/toolchains/serve.ts")
    }";
      const [port, secret] = serveIsolates({ one: () => 1 }).split(" ");
      for (const first of [secret, "guess"]) {
        const connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(port) });
        await connection.write(new TextEncoder().encode(first + '\\n{"kind":"one","args":[]}\\n'));
        console.log("@" + await connection.read(new Uint8Array(99)));
      }
      Deno.exit();`,
  });
  assert.deepEqual((await project.deno(["run", "-A", "main.js"])).log, ["12", "null"]);
});
