// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { ROOT } from "./support/project.ts";

const ignore = Deno.permissions.querySync({ name: "read" }).state !== "granted";

/** The packages that each folder may import, besides Node's modules in the three that run programs. */
const PACKAGES = {
  asserts: ["@std/assert"],
  expect: ["@std/fmt/colors"],
  fakes: ["node", "@sinonjs/fake-timers"],
  dom: ["node"],
  compat: ["node"],
  isolate: ["node"],
  toolchains: ["node"],
  browser: ["node", "@std/fmt/colors", "esbuild"],
  cli: ["node", "@std/fmt/colors", "deno-std"],
};

/** Each source file's code, and what it imports: a path under src/, or a bare name. */
function readModules() {
  const files = readdirSync(`${ROOT}/src`, { recursive: true }).filter((f) => f.endsWith(".ts"));
  return new Map(files.map((path) => {
    const file = path.replaceAll("\\", "/");
    const code = Deno.readTextFileSync(`${ROOT}/src/${file}`).replace(/^ *(\/\/|\/?\*).*$/gm, "");
    const imports = [
      ...code.matchAll(/(?:^(?:import|export|\}).* from |(?<!")\bimport\()"([^"]+)"/gm),
    ]
      .map(([, name]) => name.startsWith(".") ? posix.join(posix.dirname(file), name) : name);
    return [file, { folder: file.split("/")[0], code, imports }];
  }));
}

/** The arrows of the first diagram in docs/architecture.md, as [from, to]. */
function readArrows() {
  const [, diagram] = /```mermaid\n([^]*?)```/.exec(
    Deno.readTextFileSync(`${ROOT}/docs/architecture.md`),
  );
  return [...diagram.matchAll(/^ +(.*) --> (.*)$/gm)].flatMap(([, froms, tos]) =>
    froms.split(" & ").flatMap((from) => tos.split(" & ").map((to) => [from, to]))
  );
}

/** All that `next` leads to from `start`, in one step or more. */
function reach(start, next) {
  const reached = new Set(next(start));
  for (const each of reached) next(each).forEach((other) => reached.add(other));
  return reached;
}

Deno.test("imports follow the arrows of the diagram, and each arrow is used", { ignore }, () => {
  const arrows = readArrows();
  assert.deepEqual([...new Set(arrows.flat())].sort(), readdirSync(`${ROOT}/src`).sort());
  const below = (folder) => arrows.filter(([from]) => from === folder).map(([, to]) => to);
  const used = new Set();
  for (const [file, { folder, imports }] of readModules()) {
    const allowed = [folder, ...reach(folder, below), ...PACKAGES[folder] ?? []];
    assert.ok(!reach(folder, below).has(folder), `${folder} is in a cycle`);
    for (const name of imports) {
      const target = /^(?:npm:(@?[^@]+)|(\w+)[/:])/.exec(name)?.slice(1).join("") ?? name;
      assert.ok(allowed.includes(target), `${file} imports ${name}`);
      used.add(`${folder},${target}`);
    }
  }
  assert.deepEqual(arrows.filter((arrow) => !used.has(String(arrow))), []);
});

Deno.test("no file imports itself through others, even for a type", { ignore }, () => {
  const modules = readModules();
  const next = (file) => modules.get(file)?.imports ?? [];
  assert.deepEqual([...modules.keys()].filter((file) => reach(file, next).has(file)), []);
});

Deno.test("the folders that run under Node never name Deno", { ignore }, () => {
  for (const [file, { folder, code }] of readModules()) {
    if (
      /^(runner|bdd|fakes|browser|cli|compat|dom|isolate|toolchains)$/.test(folder)
    ) {
      continue;
    }
    assert.doesNotMatch(code, /(?<!")\bDeno\.\w/, file);
  }
});

Deno.test("only protocol.ts names what the command and a test share", { ignore }, () => {
  for (const [file, { code }] of readModules()) {
    if (file !== "runtime/protocol.ts") {
      assert.doesNotMatch(code, /"rhum[.:]\w+"(?! satisfies)|RHUM_(?!BROWSER\b)/, file);
    }
  }
});

Deno.test("the lifecycle knows scopes, not doubles", { ignore }, () => {
  const { imports } = readModules().get("runner/lifecycle.ts");
  assert.deepEqual(imports.filter((name) => name.startsWith("doubles/")), []);
});

/** The command's folders. Each may import only those after it. */
const STAGES = "main.ts watch init run reports results snapshots project system arguments".split(
  " ",
);

Deno.test("the command's imports point down its stages", { ignore }, () => {
  const stageOf = (file) => STAGES.indexOf(file.split("/")[1]);
  for (const [file, { folder, imports }] of readModules()) {
    if (folder !== "cli") continue;
    assert.ok(stageOf(file) >= 0, `${file} is in no stage`);
    for (const name of imports.filter((name) => name.startsWith("cli/"))) {
      assert.ok(stageOf(name) >= stageOf(file), `${file} imports ${name}`);
    }
  }
});
