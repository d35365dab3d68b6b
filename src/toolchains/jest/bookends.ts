// What Jest does once before a run's files, and once after them.

import { rmSync } from "node:fs";
import { relative } from "node:path";
import process from "node:process";
import { Refusal } from "../toolchain.ts";
import type { JestProject, Run } from "./project.ts";

/** A teardown may end the process, to get rid of open handles. Here that ends only the teardown. */
async function withoutExit(work: () => Promise<void>): Promise<void> {
  const { exit } = process;
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  const end = (code = process.exitCode): void =>
    Number(code ?? 0) === 0 ? resolve() : reject(new Error(`it called process.exit(${code}).`));
  Object.assign(process, { exit: end });
  await Promise.race([promise, work()]).finally(() => Object.assign(process, { exit }));
}

/** The global set-up and teardown of a run's projects. */
export class Bookends {
  readonly #started = new Set<number>();
  readonly #called = new Set<string>();

  /** @param projects Under `--watch` its items are replaced. */
  constructor(private readonly run: Run, private readonly projects: JestProject[]) {}

  /** Runs the set-up of the projects at these indexes, unless it has run. */
  async start(indexes: number[]): Promise<void> {
    await this.#call("globalSetup", new Set(indexes));
    for (const index of indexes) this.#started.add(index);
  }

  /** Runs the teardowns. As in Jest, a snapshot file whose test file is gone then fails the run. */
  async end(updatesSnapshots: boolean): Promise<void> {
    await withoutExit(() => this.#call("globalTeardown", this.#started));
    if (process.exitCode) throw new Error(`it set process.exitCode to ${process.exitCode}.`);
    const { buildSnapshotResolver, cleanup } = this.run.jest.load("jest-snapshot");
    const obsolete = new Set<string>();
    for (const index of this.#started) {
      const { config, context } = this.projects[index]!;
      const resolver = await buildSnapshotResolver(config);
      cleanup(context.hasteFS, "none", resolver, config.testPathIgnorePatterns)
        .filesRemovedList.forEach((path: string) => obsolete.add(path));
    }
    if (updatesSnapshots) return obsolete.forEach((path) => rmSync(path, { force: true }));
    if (obsolete.size === 0) return;
    const names = [...obsolete].map((path) => relative(process.cwd(), path)).join(", ");
    throw new Refusal(
      `No test file is left for the snapshots in ${names}. Run "rhum -u" to remove them.`,
    );
  }

  async #call(name: "globalSetup" | "globalTeardown", indexes: Set<number>): Promise<void> {
    const { globalConfig } = this.run;
    const among = this.projects.filter((_, i) => indexes.has(i));
    const own = among.map((project) => [project.config[name], project]);
    for (const [path, project] of [...own, [globalConfig[name], among[0]]]) {
      if (!path || !project || this.#called.has(`${name} ${path}`)) continue;
      this.#called.add(`${name} ${path}`);
      await project.modules.requireCompiled(path, (hook: unknown) => {
        if (typeof hook === "function") return hook(globalConfig, project.config);
        throw new Refusal(`Cannot use ${path} as "${name}": it must export a function.`);
      });
    }
  }
}
