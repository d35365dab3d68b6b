import assert from "node:assert/strict";
import * as fs from "node:fs";
import process from "node:process";
import { green, includes, lacks, red } from "../support/checks.ts";
import { CLI, type Project, projectTest } from "../support/project.ts";

const UNIX = { ignoreOnWindows: "it needs Unix's limits, modes and owners" };
const SOURCE = (matcher: string) =>
  `import { expect } from "rhum"; import { it } from "rhum/bdd";
  for (const name of ["a"]) it(name, async () => {
    await expect("x".repeat(Number(Deno.args[0]))).${matcher}();
  });`;
const SNAP = "__snapshots__/a.test.js.snap";
const STORES = {
  Deno: { source: SOURCE("toMatchSnapshot"), file: SNAP, settings: {} },
  inline: { source: SOURCE("toMatchInlineSnapshot"), file: "a.test.js", settings: {} },
  Vitest: {
    source:
      `it("a", () => { if (+Deno.args[0]) expect("x".repeat(Deno.args[0])).toMatchSnapshot(); });`,
    file: SNAP,
    settings: { rhum: { compat: "vitest", globals: true } },
  },
};

const update = (project: Project, size: number) =>
  project.rhum(["-u", "--no-check", "--", `${size}`]);
/** With the signal ignored, a write past the limit fails as it does on a full disk. */
const updateWithin = (project: Project, kilobytes: number, size: number, flags = "") =>
  project.shell(
    `trap "" XFSZ; ulimit -f ${kilobytes}; deno run -A "$CLI" -u --no-check ${flags} -- ${size}`,
    { CLI },
  );

for (const [store, { source, file, settings }] of Object.entries(STORES)) {
  const start = async (project: Project) => {
    green(await update(project.link(settings).write({ "a.test.js": source }), 10));
    const path = `${project.dir}/${file}`;
    return { path, read: (at = path) => fs.readFileSync(at, "utf8") };
  };

  projectTest(`a write that fails leaves the ${store} store as it was`, async (project) => {
    const { path, read } = await start(project);
    const before = read();
    red(await updateWithin(project, 64, 100_000), "Cannot write the", "The file is unchanged");
    assert.equal(read(), before);
    fs.chmodSync(path, 0o444);
    red(
      await update(project, 20),
      store === "Deno" && process.getuid!() !== 0 ? "Permission denied" : "read-only",
    );
    assert.equal(read(), before);
  }, UNIX);

  projectTest(`the ${store} store keeps its mode, owner and links`, async (project) => {
    const { path, read } = await start(project);
    fs.chmodSync(path, 0o640);
    if (process.getuid!() === 0) fs.chownSync(path, 1234, 4321);
    const access = () => ["mode", "uid", "gid"].map((key) => Reflect.get(fs.statSync(path), key));
    const before = access();
    green(await update(project, 20));
    assert.deepEqual(access(), before);
    fs.linkSync(path, `${project.dir}/other`);
    green(await update(project, 30));
    includes(read(`${project.dir}/other`), "x".repeat(30));
    assert.deepEqual(access(), before);
  }, UNIX);
}

projectTest(
  "a file too large to back up stops -u, and a new one is not left cut",
  async (project) => {
    project.link().write({ "a.test.js": STORES.Deno.source });
    red(await updateWithin(project, 64, 100_000, "--reporter=dot"), "cut short");
    assert.equal(fs.existsSync(`${project.dir}/${SNAP}`), false);
    green(await update(project, 100_000));
    red(await updateWithin(project, 64, 100_001), "Cannot back up the snapshots");
    includes(fs.readFileSync(`${project.dir}/${SNAP}`, "utf8"), `"${"x".repeat(100_000)}"\`;`);
  },
  UNIX,
);

projectTest("a file of obsolete entries stays if it is read-only or linked", async (project) => {
  const path = `${project.dir}/${SNAP}`;
  project.link(STORES.Vitest.settings).write({ "a.test.js": STORES.Vitest.source });
  green(await update(project, 10));
  fs.chmodSync(path, 0o444);
  red(await update(project, 0), "it is read-only");
  includes(fs.readFileSync(path, "utf8"), "xxx");
  fs.chmodSync(path, 0o644);
  fs.renameSync(path, `${project.dir}/target`);
  fs.symlinkSync("../target", path);
  green(await update(project, 0), "removed 1 obsolete");
  lacks(fs.readFileSync(path, "utf8"), "xxx");
  fs.rmSync(`${project.dir}/target`);
  green(await update(project, 10));
  includes(fs.readFileSync(`${project.dir}/target`, "utf8"), "xxx");
}, UNIX);

projectTest(
  "-u acts on --quiet and --log-level, and says that it drops --parallel",
  async (project) => {
    const source = `import { expect } from "rhum"; console.log("noise");
    Deno.test("a", () => { console.log("noise"); expect(7).toMatchInlineSnapshot(); });`;
    project.link().write({ "a_test.ts": source });
    const run = await project.rhum(["-u", "-q"]);
    green(run, "Wrote 1 inline snapshot");
    lacks(run.all, "noise", "output", "Check");
    assert.equal(run.stdout.match(/^a \.\.\./gm)!.length, 1, run.all);
    project.write({ "a_test.ts": source });
    const flags = ["-u", "--no-check", "--log-level=debug", "--parallel"];
    green(await project.rhum(flags), "DEBUG", "noise", "Wrote 1 inline", "despite --parallel");
  },
);
