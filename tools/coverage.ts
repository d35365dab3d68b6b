// Most of the runner and the command run in subprocesses of the tests. Those inherit the variable,
// so they all write into one folder.

const folder = await Deno.makeTempDir({ prefix: "rhum_coverage_" });

async function deno(args: string[], env: Record<string, string> = {}): Promise<boolean> {
  return (await new Deno.Command(Deno.execPath(), { args, env }).spawn().status).success;
}

try {
  const source = new URL("../src/", import.meta.url).href;
  const test = [
    "test",
    "-A",
    "--no-check",
    "--parallel",
    "--reporter=dot",
    "--coverage-raw-data-only",
  ];
  const isGreen = await deno(test, { DENO_COVERAGE_DIR: folder }) &&
    await deno(["coverage", `--include=^${RegExp.escape(source)}`, ...Deno.args, folder]);
  Deno.exitCode = isGreen ? 0 : 1;
} finally {
  await Deno.remove(folder, { recursive: true });
}
