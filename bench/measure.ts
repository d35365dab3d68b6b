/** A program and its arguments. */
export type Command = [program: string, ...args: string[]];

/** The middle value. */
export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

function start([program, ...args]: Command): Deno.ChildProcess {
  const env = { NO_COLOR: "1", CI: "" };
  return new Deno.Command(program, {
    args,
    env,
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  })
    .spawn();
}

/** Runs a command, which must succeed, and returns what it printed. */
export async function run(
  command: Command,
  child = start(command),
): Promise<string> {
  const { success, stdout, stderr } = await child.output();
  const text = new TextDecoder().decode(stdout) +
    new TextDecoder().decode(stderr);
  if (success) return text;
  throw new Error(`${command.join(" ")} failed:\n${text.slice(-4000)}`);
}

/** The milliseconds that a test run takes. It must report `cases` passes, as tests or as steps. */
export async function time(command: Command, cases: number): Promise<number> {
  const began = performance.now();
  const output = await run(command);
  const elapsed = performance.now() - began;
  if (
    !new RegExp(`(?<!\\d)${cases} pass|\\bpass ${cases}$`, "m").test(output) &&
    output.match(/case \d+ \.\.\. ok/g)?.length !== cases
  ) {
    throw new Error(
      `${command.join(" ")} did not pass ${cases} cases:\n${output.slice(-500)}`,
    );
  }
  return elapsed;
}

/** The peak resident megabytes of a run, as Linux reports them. */
export async function memory(command: Command): Promise<number> {
  const child = start(command);
  let peak = NaN;
  const poll = setInterval(async () => {
    const status = await Deno.readTextFile(`/proc/${child.pid}/status`).catch(
      () => "",
    );
    peak = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? peak);
  }, 2);
  await run(command, child).finally(() => clearInterval(poll));
  return peak / 1024;
}

/** Takes turns between the contenders, so that a change in the machine's load falls on all alike. */
export async function takeTurns<T>(
  contenders: Record<string, T>,
  rounds: number,
  measure: (contender: T) => Promise<number>,
): Promise<Record<string, number[]>> {
  const samples = Object.keys(contenders).map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of Object.values(contenders).entries()) {
      samples[i]!.push(await measure(contender));
    }
  }
  return Object.fromEntries(
    Object.keys(contenders).map((name, i) => [name, samples[i]!]),
  );
}
