import { unswallowable } from "../../cleanup/scope.ts";
import { MockError } from "../../cleanup/mock_error.ts";
import type { Restorable } from "../../cleanup/patcher.ts";
import { format } from "../../values/format.ts";
import { isObject, isThenable } from "../../values/kinds.ts";
import { type Behaviour, bytesOf, FakeChild, outputOf, statusOf } from "./child.ts";
import { install, rethrow, Routes } from "../install.ts";

type Program = (
  args: string[],
  stdin: ReadableStream<Uint8Array>,
) => Behaviour | PromiseLike<Behaviour>;

/** One start of a program. */
interface CommandCall {
  readonly program: string;
  readonly args: string[];
  /** All that `Deno.Command` was given, such as `cwd` and `env`. */
  readonly options: Deno.CommandOptions;
  /** The text written to its stdin so far. */
  stdin: string;
}

/** A `Deno.Command` that answers from routes, and never starts a program. */
export interface FakeCommand extends Restorable {
  /** What was started, in order. */
  readonly calls: CommandCall[];
  /** Says what a program does, or what starting it throws. The last one added wins. */
  on(program: string | URL, behaviour: Behaviour | Program | Error): this;
}

function checked(program: string, behaviour: unknown): Behaviour {
  const isOutput = (value: unknown): boolean =>
    value === undefined || typeof value === "string" || value instanceof Uint8Array ||
    value instanceof ReadableStream;
  const isValid = isObject(behaviour) && !(behaviour instanceof Error) &&
    Object.entries(behaviour).every(([key, value]) =>
      key === "code" ? Number.isInteger(value ?? 0) : /^std(out|err)$/.test(key) && isOutput(value)
    );
  if (isValid) return behaviour;
  throw new MockError(
    `Cannot make ${format(program)} do ${format(behaviour)}: give { code, stdout, stderr }.`,
  );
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
export function fakeCommand(): FakeCommand {
  const routes = new Routes<{ program: string; behaviour: Behaviour | Program }>();
  const calls: CommandCall[] = [];

  class Command {
    readonly #program: string;
    readonly #options: Deno.CommandOptions;

    constructor(program: string | URL, options: Deno.CommandOptions = {}) {
      this.#program = String(program);
      this.#options = options;
    }

    spawn(): FakeChild {
      return this.#spawn(this.#options);
    }

    output(): Promise<Deno.CommandOutput> {
      return this.#spawn(this.#collecting()).output();
    }

    outputSync(): Deno.CommandOutput {
      const options = this.#collecting();
      const result = this.#start().run(new Blob().stream());
      const { code, stdout, stderr } = result as Behaviour;
      if (
        isThenable(result) || stdout instanceof ReadableStream || stderr instanceof ReadableStream
      ) {
        throw unswallowable(
          new MockError(
            `Cannot run ${
              format(this.#program)
            } with outputSync(): its route is async. Return text at once.`,
          ),
        );
      }
      return outputOf(
        statusOf(code),
        options.stdout === "piped" ? bytesOf(stdout) : undefined,
        options.stderr === "piped" ? bytesOf(stderr) : undefined,
      );
    }

    #collecting(): Deno.CommandOptions {
      const { stdin, stdout = "piped", stderr = "piped" } = this.#options;
      if (stdin !== "piped") return { ...this.#options, stdout, stderr };
      throw new TypeError(
        "Piped stdin is not supported for this function, use 'Deno.Command.spawn()' instead",
      );
    }

    #spawn(options: Deno.CommandOptions): FakeChild {
      const { call, run } = this.#start();
      const decoder = new TextDecoder();
      return new FakeChild(
        options,
        run,
        (chunk) => call.stdin += decoder.decode(chunk, { stream: true }),
      );
    }

    #start(): {
      call: CommandCall;
      run: (stdin: ReadableStream<Uint8Array>) => ReturnType<Program>;
    } {
      const [program, options] = [this.#program, this.#options];
      const call = { program, args: [...options.args ?? []], options, stdin: "" };
      calls.push(call);
      const behaviour = routes.all.find((route) => route.program === program)?.behaviour;
      if (!behaviour) {
        const known = format(routes.all.map((route) => route.program));
        throw unswallowable(
          new MockError(
            `Cannot run ${format(program)} ${format(call.args)}: no route matches. ` +
              `Add one with on(). The routes are: ${known}`,
          ),
        );
      }
      const check = (result: unknown): Behaviour => checked(program, result);
      return {
        call,
        run(stdin) {
          try {
            const result = typeof behaviour === "function"
              ? behaviour([...call.args], stdin)
              : behaviour;
            return isThenable(result) ? result.then(check, rethrow) : check(result);
          } catch (error) {
            rethrow(error);
          }
        },
      };
    }
  }

  // These shorthands would start the real program through Deno's own copy of the class.
  const shorthand =
    (method: keyof Command) =>
    (program: string | URL, args?: string[] | Deno.CommandOptions, options?: Deno.CommandOptions) =>
      new Command(program, Array.isArray(args) ? { ...options, args } : args)[method]();

  const fake: FakeCommand = {
    ...install([Deno, {
      Command,
      spawn: shorthand("spawn"),
      spawnAndWait: shorthand("output"),
      spawnAndWaitSync: shorthand("outputSync"),
    }]),
    calls,
    on(name, given) {
      const behaviour = given instanceof Error ? () => rethrow(given) : given;
      const program = String(name);
      routes.add({
        program,
        behaviour: typeof behaviour === "function" ? behaviour : checked(program, behaviour),
      });
      return fake;
    },
  };
  return fake;
}
