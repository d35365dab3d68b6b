// Runs a config in a process of its own, since it may patch globals, print or never let go.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import type { Runner } from "../../../runtime/protocol.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import type { Json } from "../../project/config_files.ts";
import { installed } from "../../system/files.ts";
import { shownPath } from "../../system/paths.ts";
import { findDeno } from "../../system/find_deno.ts";
import { readStrictly } from "../read_strictly.ts";

const DENO_FLAGS = `--no-config --no-lock --node-modules-dir=manual --unstable-sloppy-imports
  --unstable-detect-cjs --unstable-bare-node-builtins --ext=mjs`.split(/\s+/);

/** Runs in the other process, from its text, so it can use nothing from this module. */
async function writeConfig(path: string, out: string, vitest?: string): Promise<void> {
  const [fs, paths, urls, modules] = await Promise.all(
    ["fs", "path", "url", "module"].map((name) => import(`node:${name}`)),
  );
  const load = (file: string): Promise<Json> => import(urls.pathToFileURL(file).href);
  let result;
  try {
    const context = { command: "serve", mode: "test" };
    const vite = vitest && await Promise.resolve()
      .then(() => modules.createRequire(fs.realpathSync(vitest)).resolve("vite"))
      // Before Vite 6 this is a CommonJS file, whose names Node cannot list.
      .then(load).then((each) => each.default ?? each).catch(() => {});
    let config;
    if (vite && vite.loadConfigFromFile) {
      config = (await vite.loadConfigFromFile(context, path, undefined, "silent")).config;
    } else {
      // The runners' own loaders give these to an ES module too.
      Object.assign(globalThis, { __dirname: paths.dirname(path), __filename: path });
      Reflect.set(globalThis, "require", modules.createRequire(path));
      config = (await load(path)).default;
      config = await (config?.__esModule ? config.default : config);
      if (typeof config === "function") config = await config(context);
    }
    if (typeof config !== "object" || !config) throw new Error("it exports no config");
    const namesOf = async (value: unknown): Promise<string[]> => {
      const plugin = await value as Json;
      if (Array.isArray(plugin)) return (await Promise.all(plugin.map(namesOf))).flat();
      return plugin ? [plugin.name] : [];
    };
    const settle = async (value: unknown): Promise<unknown> => {
      const each = await (typeof value === "function" ? value(context) : value);
      if (Array.isArray(each)) return Promise.all(each.map(settle));
      if (each.plugins) each.plugins = await namesOf(each.plugins);
      if (each.test?.projects) each.test.projects = await settle(each.test.projects);
      return each;
    };
    result = JSON.stringify({ config: await settle(config) }, (key, value) => {
      if (value instanceof RegExp) return { $regExp: [value.source, value.flags] };
      return typeof value === "function" || /^(reporters|coverage|css)$/.test(key) ? {} : value;
    });
  } catch (error) {
    result = JSON.stringify({ error: (error as Error)?.message ?? String(error) });
  }
  fs.writeFileSync(out, result);
  (await import("node:process")).default.exit(0);
}

/** What a config file exports. Its plugins are reduced to their names. */
export function evaluate(path: string, runner: Runner, cwd: string): Json {
  if (path.endsWith(".json")) return readStrictly(path);
  // Vite's loader takes only an object, and a workspace file exports a list.
  const vitest = runner === "vitest" && !/vitest\.(workspace|projects)\.\w+$/.test(path)
    ? installed(cwd, "vitest/package.json")
    : undefined;
  const folder = mkdtempSync(join(tmpdir(), "rhum_init_"));
  try {
    const out = join(folder, "config.json");
    const code = `await (${writeConfig})(...${JSON.stringify([path, out, vitest ?? ""])});`;
    const isDeno = typeof Deno !== "undefined";
    const [program, ...words] = isDeno || (/ts$/.test(path) && !vitest)
      ? [...isDeno ? [Deno.execPath()] : findDeno(), "eval", ...DENO_FLAGS, code]
      : [process.execPath, "--input-type=module", "--eval", code];
    const env = { NODE_ENV: "test", ...process.env, ...runner === "vitest" && { VITEST: "true" } };
    const run = spawnSync(program!, words, { cwd, env, encoding: "utf8", timeout: 120_000 });
    const isMissing = (run.error as Json)?.code === "ENOENT";
    const { config, error } = existsSync(out)
      ? JSON.parse(
        readFileSync(out, "utf8"),
        (_, value) => value?.$regExp ? new RegExp(value.$regExp[0], value.$regExp[1]) : value,
      )
      : {
        config: undefined,
        error: isMissing
          ? "TypeScript needs Deno, which is missing. Run npm install --save-dev deno"
          : run.error?.message ?? (run.stderr.trim() || `it exited with code ${run.status}`),
      };
    if (config) return config;
    throw new UsageError(`Cannot evaluate ${shownPath(path)}: ${error}\nNothing was written.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
