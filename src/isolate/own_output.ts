// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// Deno does not say which file printed something under `--parallel`, nor which of several concurrent
// cases. There, what goes through the console is sent with the position of its test.

import { Deno, live } from "../runtime/globals.ts";
import type { IsolateSetup } from "../runtime/messages.ts";
import type { Registry } from "../runtime/protocol.ts";
import type { Tell } from "./messenger.ts";

const METHODS = ["log", "info", "debug", "warn", "error"] as const;

/** Replaces the console's methods. */
export function tellOutput(
  registry: Registry & { running?: number },
  { settings }: IsolateSetup,
  tell: Tell,
): void {
  const node = live.process;
  // Loading node:util takes longer than most cases, so it is left to the calls that have a format.
  const format = (args: unknown[]): string =>
    args.length > 1 && typeof args[0] === "string" && args[0].includes("%")
      ? node.getBuiltinModule("node:util").format(...args)
      : args.map((arg) => typeof arg === "string" ? arg : Deno.inspect(arg)).join(" ");
  for (const method of METHODS) {
    const print = live.console[method];
    live.console[method] = (...args: unknown[]): void => {
      const overlapping = registry.findOverlapping?.();
      const test = overlapping
        ? registry.positionOf(overlapping)
        : settings.isParallel
        ? registry.running
        : undefined;
      if (test === undefined) return print(...args);
      tell({ kind: "output", test, text: `${format(args)}\n` });
    };
  }
}
