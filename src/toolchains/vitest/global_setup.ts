// Has Vitest run its `globalSetup` files and their teardowns.

import process from "node:process";
import { isDeepStrictEqual } from "node:util";
import { Refusal } from "../toolchain.ts";
import type { Foreign } from "./installed.ts";

/** Runs those of these projects and of the root config, unless they have run. */
export async function runGlobalSetup(vitest: Foreign, projects: Foreign[]): Promise<void> {
  for (const project of [...projects, vitest.coreWorkspaceProject]) {
    await (project._initializeGlobalSetup ?? project.initializeGlobalSetup).call(project);
  }
}

function jsonOf(name: string, value: unknown): string {
  try {
    const json = JSON.stringify(value);
    if (isDeepStrictEqual(JSON.parse(json), structuredClone(value))) return json;
  } catch {
    // It is refused below.
  }
  throw new Refusal(
    `Cannot provide "${name}" to the tests: JSON cannot carry its value. Provide plain data.`,
  );
}

/** The JSON of each value that `inject` gives in a project. */
export function providedBy(project: Foreign): Record<string, string> {
  const values = Object.entries(project.getProvidedContext());
  return Object.fromEntries(
    values.flatMap(([name, value]) => value === undefined ? [] : [[name, jsonOf(name, value)]]),
  );
}

/** Runs every teardown, last first, and throws the first error. Vitest's own `close` would only print it. */
export async function runTeardowns(vitest: Foreign): Promise<void> {
  const errors: unknown[] = [];
  for (const project of [...vitest.projects, vitest.coreWorkspaceProject].reverse()) {
    for (const file of project._globalSetups?.splice(0).reverse() ?? []) {
      try {
        await file.teardown?.();
      } catch (error) {
        errors.push(error);
      }
    }
  }
  if (errors.length > 0) throw errors[0];
  if (process.exitCode) throw new Error(`it set process.exitCode to ${process.exitCode}.`);
}
