/** Runs a subcommand of Deno, and gives its output. */
export async function runDeno(args: string[], cwd?: string): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd,
    env: { NO_COLOR: "1" },
  }).output();
  const text = new TextDecoder().decode(success ? stdout : stderr);
  if (!success) throw new Error(text.replace(/\nStack backtrace:[^]*/, "").trim());
  return text;
}
