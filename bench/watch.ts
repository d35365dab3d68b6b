// The time from a save to its result under --watch, in the generated project.

import { writeApplication } from "./application.ts";
import { isWanted, NODE, report, RHUM } from "./compare.ts";
import { type Command, run, takeTurns } from "./measure.ts";

/** How many ms a watcher is left alone before a save, as it is while a person types. */
const PAUSE = 1500;

interface Watcher {
  folder: string;
  child: Deno.ChildProcess;
  /** Waits for a run in which this many cases pass. */
  until(cases: number): Promise<void>;
}

function start(folder: string, [program, ...args]: Command): Watcher {
  const env = { NO_COLOR: "1", CI: "" };
  const child = new Deno.Command(program, {
    args,
    env,
    stdin: "null",
    stdout: "piped",
    stderr: "null",
  })
    .spawn();
  const chunks = child.stdout.pipeThrough(new TextDecoderStream()).values();
  const until = async (cases: number): Promise<void> => {
    let seen = "";
    const summary = /(?:ok \||FAILED \||Tests ) (\d+ \w+)/;
    while (!summary.test(seen)) {
      const { value, done } = await chunks.next();
      if (done) throw new Error(`${args.join(" ")} ended:\n${seen}`);
      seen += value;
    }
    if (summary.exec(seen)![1] !== `${cases} passed`) {
      throw new Error(`Not ${cases} passes:\n${seen.slice(-500)}`);
    }
  };
  return { folder, child, until };
}

/** Saves a module that one test file imports, and one that several do. */
export async function compareWatching(): Promise<void> {
  const title = "From a save to its result";
  if (!isWanted(title)) return;
  const [ours, theirs] = [writeApplication("rhum"), writeApplication("vitest")];
  const rhum: Command = [...RHUM, ours, "--no-check"];
  const workers = `--maxWorkers=${navigator.hardwareConcurrency}`;
  const vitest: Command = [NODE, "node_modules/vitest/vitest.mjs", "--dir", theirs, workers];
  await run([...rhum, "-u"]);
  await run([...vitest, "--run", "-u"]);
  const watchers = {
    Rhum: start(ours, [...rhum, "--watch", "--parallel"]),
    Vitest: start(theirs, [...vitest, "--watch"]),
  };
  try {
    await Promise.all(Object.values(watchers).map(({ until }) => until(700)));
    for (const [module, files] of [[98, 1], [40, 5]] as const) {
      const measure = async ({ folder, until }: Watcher): Promise<number> => {
        await new Promise((resolve) => setTimeout(resolve, PAUSE));
        const began = performance.now();
        Deno.writeTextFileSync(`${folder}/../src/service${module}.ts`, `// ${began}\n`, {
          append: true,
        });
        await until(files * 10);
        return performance.now() - began;
      };
      report(`${title}, ${files} of 70 files`, "ms", await takeTurns(watchers, 7, measure));
    }
  } finally {
    for (const { child } of Object.values(watchers)) child.kill();
    await Promise.all(Object.values(watchers).map(({ child }) => child.status));
  }
}
