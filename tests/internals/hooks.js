// Probes of what module hooks may do beyond Node's documentation. Each export is the body of one test.

import assert from "node:assert/strict";

const { registerHooks, createRequire } = process.getBuiltinModule("node:module");
const urlOf = (name) => new URL(name, import.meta.url).href;

/** It puts the file in Deno's graph, and is never called. */
export const importTyped = () => import("./typed.ts");

export async function lateNext() {
  let resolve, load;
  registerHooks({
    resolve: (url, _, next) => (resolve = next, { url, shortCircuit: true }),
    load: (_, __, next) => (load = next, { source: "", format: "module", shortCircuit: true }),
  });
  const imported = import(`probe:${"empty"}`);
  assert.ok(resolve, "import() returned before it called the hook.");
  await imported;
  const { url } = resolve("./typed.ts", { parentURL: import.meta.url, importAttributes: {} });
  assert.equal(url, urlOf("typed.ts"));
  assert.match(load(url, { importAttributes: {} }).source, /export const url = import\.meta\.url/);
}

export async function noSource() {
  const [original, copy] = [urlOf("typed.ts"), urlOf("no_such_file.ts")];
  registerHooks({
    load: (url, context, next) =>
      url === copy ? (next(original, context), {}) : { shortCircuit: true },
  });
  assert.equal((await import(original)).url, original);
  assert.equal((await import(copy)).url, copy);
}

export function noAnswer() {
  Deno.writeTextFileSync("required.mjs", "export const name = 'a';");
  let asked = 0;
  const decline = (_, context, next) => {
    asked += context.conditions.includes("require");
    next("node:fs", context);
    return {};
  };
  registerHooks({ resolve: decline, load: decline });
  assert.equal(createRequire(import.meta.url)("./required.mjs").name, "a");
  assert.ok(asked > 0);
}

export async function generatedModules() {
  const files = { "hidden.js": "\n//# sourceURL=hidden%3A.js", "shown.js": "" };
  for (const [name, ending] of Object.entries(files)) {
    Deno.writeTextFileSync(name, "export const error = new Error();");
    const source = Deno.readTextFileSync(name) + ending;
    const hooks = registerHooks({ load: () => ({ source, format: "module", shortCircuit: true }) });
    const { error } = await import(urlOf(name));
    hooks.deregister();
    assert.ok(error.stack.includes(urlOf(name)), error.stack);
  }
}

export async function keptAfterHook() {
  const url = urlOf("typed.ts?replaced");
  const source = "export const isReplaced = true;";
  const hooks = registerHooks({ load: () => ({ source, format: "module", shortCircuit: true }) });
  await import(url);
  hooks.deregister();
  assert.equal((await import(url)).isReplaced, true);
}
