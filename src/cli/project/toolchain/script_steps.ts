// Follows a package script through the scripts and launchers that it calls, to the programs that it runs.

import { basename, resolve } from "node:path";
import process from "node:process";
import { commandsOf, expand } from "./shell_words.ts";

/** A program that a script runs. */
export interface Step {
  /** Its name, without a folder or an extension, and then its arguments. */
  words: string[];
  /** The variables that the script sets for it. */
  variables: Record<string, string>;
  nodeFlags: string[];
  cwd: string;
  /** Why it cannot be followed. */
  obstacle?: string;
}

type Context = Omit<Step, "words">;
type Scripts = Record<string, string>;

const ASSIGNMENT = /^(\w+)=(.*)$/s;
const CHANGES_SHELL = /^(cd|export|set|SET|source|\.|eval|unset)$/;
const MANAGER = /^(npm|pnpm|yarn|bun)$/;
const QUIET = /^(-s|--silent|-y|--yes|--no|--no-install|--if-present|--)$/;
const NODE_VALUED = /^(-r|--require|--import|--loader|--experimental-loader|-C|--conditions)$/;

/** A file in a package goes by the package's name, as `node_modules/vitest/dist/cli.js` does. */
function nameOf(program: string): string {
  const path = program.replaceAll("\\", "/");
  const inPackage = /.*node_modules\/(?:@[^/]+\/)?(?!\.)([^/]+)\//.exec(path)?.[1];
  return inPackage?.replace(/^jest-cli$/, "jest") ??
    basename(path).replace(/\.(cmd|exe|[cm]?js)$/, "");
}

function withoutQuiet(words: string[]): string[] {
  const first = words.findIndex((word) => !QUIET.test(word));
  return first < 0 ? [] : words.slice(first);
}

/** The scripts that a pattern of npm-run-all's means. */
function matching(pattern: string, scripts: Scripts): string[] {
  const source = pattern.replace(
    /\*\*|\*|[^\w:-]/g,
    (sign) => ({ "**": ".*", "*": "[^:]*" })[sign] ?? `\\${sign}`,
  );
  return Object.keys(scripts).filter((name) => new RegExp(`^${source}$`).test(name));
}

/** Reads the scripts of one package. */
export class ScriptReader {
  readonly #running: string[] = [];

  constructor(private readonly scripts: Scripts, private readonly root: string) {}

  /** What `npm run NAME` runs, with `pre` and `post` scripts. */
  stepsOf(name: string, more: string[] = [], outer?: Context): Step[] {
    if (this.#running.includes(name)) return [];
    this.#running.push(name);
    const start = { variables: {}, ...outer, nodeFlags: [], cwd: this.root };
    const steps = [`pre${name}`, name, `post${name}`].filter((each) =>
      Object.hasOwn(this.scripts, each)
    )
      .flatMap((each) => this.#stepsIn(this.scripts[each]!, each === name ? more : [], start));
    this.#running.pop();
    return steps;
  }

  #stepsIn(script: string, more: string[], start: Context): Step[] {
    const shell = { ...start, variables: { ...start.variables } };
    return commandsOf(script).flatMap((command, i, { length }) => {
      const words = expand(command, { ...process.env, ...shell.variables });
      if (i === length - 1) words.push(...more);
      const [first = "", ...rest] = words;
      if (!CHANGES_SHELL.test(first) && !words.every((word) => ASSIGNMENT.test(word))) {
        return this.#follow(words, { ...shell, obstacle: command.obstacle ?? shell.obstacle });
      }
      if (first === "cd") shell.cwd = resolve(shell.cwd, rest[0] ?? "");
      else if (/^(source|\.|eval|unset)$/.test(first)) shell.obstacle ??= `it uses "${first}"`;
      for (const [, name, value] of words.map((word) => ASSIGNMENT.exec(word) ?? [])) {
        if (name) shell.variables[name] = value!;
      }
      shell.obstacle ??= command.obstacle;
      return [];
    });
  }

  #follow([program, ...args]: string[], context: Context): Step[] {
    if (program === undefined) return [];
    const [, variable, value] = ASSIGNMENT.exec(program) ?? [];
    if (variable) {
      return this.#follow(args, {
        ...context,
        variables: { ...context.variables, [variable]: value! },
      });
    }
    const name = nameOf(program);
    const [verb = "", ...rest] = withoutQuiet(args);
    const isScript = (word = ""): boolean => Object.hasOwn(this.scripts, word);
    const run = ([script, ...more]: string[]): Step[] =>
      this.stepsOf(
        script!,
        more.filter((word, i) => word !== "--" || i > more.indexOf("--")),
        context,
      );

    if (/^(cross-env|env|npx|pnpx|bunx)$/.test(name) && !verb.startsWith("-")) {
      return this.#follow([verb, ...rest], context);
    }
    if (MANAGER.test(name)) {
      const named = withoutQuiet(rest);
      if (/^(run|run-script)$/.test(verb) && isScript(named[0])) return run(named);
      if (isScript(verb) && (name !== "npm" || verb === "test")) return run([verb, ...rest]);
      if (/^(exec|run|x)$/.test(verb) && !named[0]?.startsWith("-")) {
        return this.#follow(named, context);
      }
      if (name !== "npm" && /^(vitest|jest)$/.test(verb)) {
        return this.#follow([verb, ...rest], context);
      }
    }
    if (/^(run-[sp]|npm-run-all2?)$/.test(name)) {
      return args.filter((word) => !word.startsWith("-")).flatMap((task) => {
        const [pattern, ...more] = task.split(" ");
        return matching(pattern!, this.scripts).flatMap((script) => run([script, ...more]));
      });
    }
    if (name === "node") {
      if (verb === "--run" && isScript(rest[0])) return run(rest);
      const at = args.findIndex((word, i) =>
        !word.startsWith("-") && !NODE_VALUED.test(args[i - 1] ?? "")
      );
      if (/node_modules[\\/]/.test(args[at] ?? "")) {
        return this.#follow(args.slice(at), { ...context, nodeFlags: args.slice(0, at) });
      }
    }
    return [{ ...context, words: [name, ...args] }];
  }
}
