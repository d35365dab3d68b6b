import { relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { LAUNCHER_VARIABLE, TOP_LEVEL_MARK } from "../../runtime/protocol.ts";
import { type TestArguments, wordsOf } from "../arguments/arguments.ts";
import type { Failure } from "../results/ending.ts";
import { absolutePath, shortPath } from "../system/paths.ts";

/** Flags that choose, order or record the tests of a whole run. */
const FOR_WHOLE_RUN =
  /^--(filter|shard|shuffle|parallel|fail-fast|changed|related|coverage.*|clean|junit-path)$/;

/** Quotes an argument for the shell. On Windows, it suits both cmd and PowerShell. */
export function quote(word: string, isWindows: boolean): string {
  if (isWindows) {
    return /^[\w=:/\\-][\w=:./\\-]*$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  }
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A regular expression for this name. What a shell expands in quotes becomes a Unicode escape. */
function patternFor(name: string, { suite, testCase }: TestArguments): string {
  const mayBeMarked = (suite ?? testCase) !== undefined && name.endsWith(TOP_LEVEL_MARK);
  // Deno joins a step's name to its test's with these dots, and filters only by the test's.
  const [test, step] = name.split(" ... ");
  const text = test!.replace(
    /([.*+?^()[\]{}|])|['"`$%!\\\p{C}\u2018-\u201e]|(?! )\s/gu,
    (char, isSyntax) => isSyntax ? `\\${char}` : `\\u{${char.codePointAt(0)!.toString(16)}}`,
  );
  return `/^${text}${mayBeMarked ? "?" : ""}${step === undefined ? "$" : ""}/`;
}

function startOfCommand(): string[] {
  if (typeof Deno === "undefined" || process.env[LAUNCHER_VARIABLE]) {
    return ["npx", "rhum"];
  }
  const main = Deno.mainModule;
  if (!main.startsWith("file:")) return ["deno", "run", "-A", main];
  const paths = [fileURLToPath(main), relative(process.cwd(), fileURLToPath(main))];
  return ["deno", "run", "-A", paths.sort((a, b) => a.length - b.length)[0]!];
}

/** @param files The paths of the test files. A helper that declared the case is not among them. */
export function rerunCommand(
  { name, path }: Failure,
  args: TestArguments,
  files: ReadonlySet<string>,
  isFlat: boolean,
): string {
  const url = urlOfPath(absolutePath(path));
  const isWholeFile = name === undefined || name === `${shortPath(url)} loads`;
  const { toolchain } = args;
  const kinds = args.browser?.kinds;
  const words = [
    ...startOfCommand(),
    ...files.has(absolutePath(path))
      ? [/[*?$%!`\p{C}]|:\//u.test(path) ? url : path]
      : args.givenPaths ?? args.paths,
    ...kinds?.length === 0 ? ["--browser"] : kinds?.map((kind) => `--browser=${kind}`) ?? [],
    ...toolchain ? [`--${toolchain.runner}${toolchain.config ? `=${toolchain.config}` : ""}`] : [],
    ...wordsOf(args.flags, (flag) => !FOR_WHOLE_RUN.test(flag)),
    ...isWholeFile ? [] : [...isFlat ? ["--flat"] : [], "--filter", patternFor(name, args)],
    ...args.rest,
  ];
  return words.map((word) => quote(word, process.platform === "win32")).join(" ");
}

/** What ends a run that has a failure. */
export function rerunHint(
  failure: Failure | undefined,
  args: TestArguments,
  files: ReadonlySet<string>,
): string {
  if (!failure) return "";
  if (!args.browser && /[._]test\.browser\.\w+$/.test(failure.path)) {
    return `\n${failure.path} is named as a browser test. Add --browser.\n`;
  }
  const command = rerunCommand(failure, args, files, args.layout === "flat");
  return `\nTo run the first failure again:\n${command}\n`;
}
