// Installs npm packages once for all tests, and links them into a project.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Project, ROOT } from "./project.ts";

const STORE = join(ROOT, ".deno", "packages");

/** The newest runners that Rhum supports. */
export const VITEST = "vitest@5.1.2 vite@8.4.5";
export const JEST = "jest@30.5.2";
/** The Node that the real runners run on. */
export const NODE = "node@22.20.0";

/** The `node_modules` that has these packages, which must be pinned. Other test files may be asking too. */
async function install(packages: string): Promise<string> {
  const folder = join(STORE, createHash("sha256").update(packages).digest("hex").slice(0, 16));
  mkdirSync(STORE, { recursive: true });
  using lock = await Deno.open(`${folder}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (!existsSync(folder)) {
    rmSync(`${folder}.new`, { recursive: true, force: true });
    const draft = new Project(`${folder}.new`).write({ "package.json": "{}" });
    const run = await draft.shell(
      `npm install --no-save --no-audit --no-fund --prefer-offline --legacy-peer-deps ${packages}`,
    );
    assert.equal(run.code, 0, run.all);
    renameSync(draft.dir, folder);
  }
  return join(folder, "node_modules");
}

/** Gives the project a `node_modules` of its own, with a link to each of these packages. */
export async function addPackages(project: Project, packages: string): Promise<Project> {
  const from = await install(packages);
  const link = (folder: string): void => {
    mkdirSync(join(project.dir, "node_modules", folder), { recursive: true });
    for (const name of readdirSync(join(from, folder))) {
      const [path, own] = [join(folder, name), join(project.dir, "node_modules", folder, name)];
      if (path.startsWith("@") && !folder || path === ".bin") link(path);
      else if (!existsSync(own)) symlinkSync(join(from, path), own, "junction");
    }
  };
  link("");
  return project;
}
