// The flags of `deno test`. A test compares this table with `deno test --help`.

/** How a flag takes its value: never, after `=` only, or also as the next word. */
type Takes = "nothing" | "attached" | "next" | "next if any";

/** What the command knows of one flag. */
export interface DenoFlag {
  name: string;
  takes: Takes;
  /** Why files cannot share an isolate under it, if they cannot. */
  obstacle?: string;
}

const PERMISSIONS = ["read", "write", "net", "env", "sys", "run", "ffi", "import"];

/** A flag's aliases follow its name, after a slash. */
const SPELLINGS: Record<Takes, string> = {
  "nothing": `--doc --no-run --clean --parallel --sanitize-ops --sanitize-resources --trace-leaks
    --update-snapshots/-u --no-clear-screen --hide-stacktraces --coverage-raw-data-only --no-remote
    --permit-no-files --no-npm --no-config --no-lock --cached-only --allow-all/-A --no-prompt
    --quiet/-q --version/-V --unstable-unsafe-proto/--unsafe-proto`,
  "attached": `--coverage --fail-fast --shuffle --watch --watch-exclude --changed --ignore --check
    --no-check --env-file/--env --node-modules-dir --vendor --reload/-r --frozen-lockfile/--frozen
    --unsafely-ignore-certificate-errors --inspect --inspect-brk --inspect-wait --v8-flags --help/-h
    --allow-scripts --permission-set/-P --allow-read/-R --allow-write/-W --allow-import/-I
    --allow-net/-N --allow-env/-E --allow-sys/-S --allow-run --allow-ffi --ignore-env --ignore-read
    ${PERMISSIONS.map((name) => `--deny-${name}`).join(" ")}`,
  "next": `--filter --coverage-threshold --reporter --junit-path --retry --repeats --shard --related
    --ext --import-map/--importmap --node-modules-linker/--linker --config/-c --cert --location
    --min-dep-age/--minimum-dependency-age --inspect-publish-uid --seed --preload/--import --require
    --conditions --log-level/-L`,
  "next if any": "--lock",
};

const OBSTACLES: Record<string, string> = {
  "--doc --changed --related --ext": "changes which files run, or how they are read",
  "--update-snapshots": "has Deno write each isolate's snapshots",
  "--no-run": "runs nothing",
  "--coverage-threshold": "depends on which files Deno takes for tests",
  "--seed --preload --require --v8-flags": "sets up each isolate afresh",
  "--inspect --inspect-brk --inspect-wait --inspect-publish-uid": "attaches to each isolate",
};

const FLAGS = new Map<string, DenoFlag>();
for (const [takes, list] of Object.entries(SPELLINGS) as [Takes, string][]) {
  for (const spellings of list.split(/\s+/).map((entry) => entry.split("/"))) {
    const flag = { name: spellings[0]!, takes };
    for (const spelling of spellings) FLAGS.set(spelling, flag);
  }
}
for (const [names, obstacle] of Object.entries(OBSTACLES)) {
  for (const name of names.split(" ")) FLAGS.get(name)!.obstacle = obstacle;
}

/** These only switch on an API or a syntax, alike for every module. */
const UNSTABLE =
  /^--unstable-(kv|cron|net|temporal|webgpu|worker-options|broadcast-channel|sloppy-imports|raw-imports|bare-node-builtins|detect-cjs|node-globals)$/;

/** The flag with this name or alias, if the command knows it. */
export function denoFlag(spelling: string): DenoFlag | undefined {
  return UNSTABLE.test(spelling) ? { name: spelling, takes: "nothing" } : FLAGS.get(spelling);
}
