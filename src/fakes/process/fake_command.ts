import { String } from "../../runtime/globals.ts";
import type { Restorable } from "../../scope/patcher.ts";
import { requireSoleCase } from "../../scope/scope.ts";
import { together } from "../install.ts";
import { checkOptions, requireDeno } from "../runtime.ts";
import type { Behaviour } from "./child.ts";
import { fakeDenoCommand } from "./deno_adapter.ts";
import { fakeNodeCommand } from "./node_adapter.ts";
import { type CommandCall, type Program, Router } from "./router.ts";

/** A `Deno.Command` that answers from routes, and starts only the programs that it is told it may. */
export interface FakeCommand extends Restorable {
  /** What was started, in order. */
  readonly calls: CommandCall[];
  /** Says what a program does, or what starting it throws. The last one added wins. */
  on(program: string | URL, behaviour: Behaviour | Program | Error): this;
}

interface Options {
  /** Serves `node:child_process` too, and so most npm packages. */
  node?: boolean;
  /** The programs that really start, unless they have a route. */
  passThrough?: readonly (string | URL)[];
}

/**
 * Replaces `Deno.Command`. A program with no route throws, and fails the case even if swallowed.
 *
 * ```ts
 * import { assertEquals } from "rhum";
 * import { fakeCommand } from "rhum/fakes";
 *
 * using shell = fakeCommand().on("git", { code: 1, stderr: "not a repository" });
 * const { code } = await new Deno.Command("git", { args: ["status"] }).output();
 * assertEquals([code, shell.calls[0].args], [1, ["status"]]);
 * ```
 */
export function fakeCommand(options: Options = {}): FakeCommand {
  requireDeno("fakeCommand");
  requireSoleCase("use fakeCommand()");
  checkOptions("fakeCommand", options, ["node", "passThrough"]);
  const router = new Router(options.passThrough?.map(String) ?? []);
  const fake: FakeCommand = {
    ...together(options.node && fakeNodeCommand(router), fakeDenoCommand(router)),
    calls: router.calls,
    on(program, behaviour) {
      router.add(String(program), behaviour);
      return fake;
    },
  };
  return fake;
}
