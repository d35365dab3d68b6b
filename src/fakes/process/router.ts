// Decides what a program does, whichever API started it.

import { Error, live, Map, Number, Object, Promise, Uint8Array } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { failureReporter, unswallowable } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { isObject, isThenable, tagOf } from "../../values/kinds.ts";
import { makeRefusal, rethrow, Routes } from "../install.ts";
import { type Behaviour, bytesOf, FakeChild } from "./child.ts";
import { type ShellLine, shellReport, startsOneProgram } from "./shell.ts";

/** Says what a program does, given its arguments and input. */
export type Program = (
  args: string[],
  stdin: ReadableStream<Uint8Array>,
) => Behaviour | PromiseLike<Behaviour>;

/** One start of a program. */
export interface CommandCall {
  readonly program: string;
  readonly args: string[];
  /** All that it was started with, such as `cwd` and `env`. */
  readonly options: Deno.CommandOptions;
  /** The text written to its stdin so far. */
  stdin: string;
  /** The command line, if it was given to a shell. `program` is then its first word. */
  readonly line?: string;
}

function checked(program: string, behaviour: unknown): Behaviour {
  const isOutput = (value: unknown): boolean =>
    value === undefined || typeof value === "string" || value instanceof Uint8Array ||
    value instanceof live.ReadableStream;
  const isValid = isObject(behaviour) && /^(Object|Module)$/.test(tagOf(behaviour)) &&
    !(behaviour instanceof Error) &&
    Object.entries(behaviour).every(([key, value]) =>
      key === "code" ? Number.isInteger(value ?? 0) : /^std(out|err)$/.test(key) && isOutput(value)
    );
  if (isValid) return behaviour;
  throw new MockError(
    `Cannot make ${format(program)} do ${format(behaviour)}: give { code, stdout, stderr }.`,
  );
}

/** The routes and the record of one `fakeCommand`. */
export class Router {
  readonly calls: CommandCall[] = [];
  /** The children that have not exited, by pid. */
  readonly running = new Map<number, FakeChild>();
  readonly #routes = new Routes<{ program: string; behaviour: Behaviour | Program }>();

  constructor(private readonly passThrough: string[]) {}

  add(program: string, given: Behaviour | Program | Error): void {
    const behaviour = given instanceof Error || isThenable(given)
      ? (): ReturnType<Program> => {
        if (given instanceof Error) throw given;
        return given as PromiseLike<Behaviour>;
      }
      : given;
    this.#routes.add({
      program,
      behaviour: typeof behaviour === "function" ? behaviour : checked(program, behaviour),
    });
  }

  /** Records a call, and says whether it passes through to the real program. */
  letsThrough(call: CommandCall, shell?: ShellLine): boolean {
    this.calls.push(call);
    return this.passThrough.includes(call.program) && !this.#find(call) &&
      (!shell || startsOneProgram(shell));
  }

  /** Starts a call's route, with these pipes and this signal. */
  spawn(call: CommandCall, options: Deno.CommandOptions, shell?: ShellLine): FakeChild {
    const report = failureReporter();
    const decoder = new live.TextDecoder();
    const child = new FakeChild(
      options,
      (stdin) => this.#run(call, stdin, report, shell),
      (chunk) => call.stdin += decoder.decode(chunk, { stream: true }),
      () => this.running.delete(child.pid),
      (error) => rethrow(error, report),
    );
    this.running.set(child.pid, child);
    return child;
  }

  /** Runs a call's route, which must be synchronous. `how` names the API. */
  runSync(
    call: CommandCall,
    how: string,
    input = bytesOf(),
    shell?: ShellLine,
  ): { code: number; stdout: Uint8Array<ArrayBuffer>; stderr: Uint8Array<ArrayBuffer> } {
    call.stdin = new live.TextDecoder().decode(input);
    const stdin = new live.Blob([input]).stream();
    const result = this.#run(call, stdin, failureReporter(), shell);
    const { code = 0, stdout, stderr } = result as Behaviour;
    const [out, errors] = [stdout, stderr].map((output) => output === stdin ? input : output);
    if (
      isThenable(result) || out instanceof live.ReadableStream ||
      errors instanceof live.ReadableStream
    ) {
      // The refusal is the failure, so a rejection must not come later as an unhandled one.
      if (isThenable(result)) result.then(undefined, () => {});
      const fault = "its route is async. Return text at once.";
      throw unswallowable(
        new MockError(`Cannot run ${format(call.program)} with ${how}: ${fault}`),
      );
    }
    return { code, stdout: bytesOf(out), stderr: bytesOf(errors) };
  }

  #find({ program }: CommandCall): Behaviour | Program | undefined {
    return this.#routes.all.find((route) => route.program === program)?.behaviour;
  }

  #run(
    call: CommandCall,
    stdin: ReadableStream<Uint8Array>,
    report: (error: unknown) => unknown,
    shell?: ShellLine,
  ): ReturnType<Program> {
    const { program, args, line } = call;
    const behaviour = this.#find(call);
    if (!behaviour) {
      const known = format(this.#routes.all.map((route) => route.program));
      const mend = this.passThrough.includes(program)
        ? `The line ${format(line)} may start other programs, so passThrough does not cover it`
        : "Add one with on(), or list the program in passThrough";
      throw report(
        makeRefusal(
          `Cannot run ${format(program)} ${
            format(args)
          }: no route matches. ${mend}. The routes are: ${known}`,
        ),
      );
    }
    const check = (result: unknown): Behaviour => checked(program, result);
    const fail = (error: unknown): Behaviour =>
      (shell && shellReport(shell, program, error)) ?? rethrow(error, report);
    try {
      const result = typeof behaviour === "function" ? behaviour([...args], stdin) : behaviour;
      return isThenable(result) ? Promise.resolve(result).then(check).catch(fail) : check(result);
    } catch (error) {
      return fail(error);
    }
  }
}
