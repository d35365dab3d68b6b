// What each flag of `deno test` means to tests that run in a page. A test checks that none is left out.

import { denoFlag } from "./deno_flags.ts";

/** Who acts on a flag: the bundler as well as `deno test`, only `deno test`, or nobody. */
export type BrowserUse = "bundling" | "running" | "no bearing" | { refusal: string };

const ON_DENO = "it acts on code that Deno runs, and the tests run in a page";

const LISTS: [BrowserUse, string][] = [
  [
    "bundling",
    `--config --no-config --import-map --lock --no-lock --frozen-lockfile --no-remote --no-npm --vendor
    --node-modules-dir --node-modules-linker --reload --cert --unsafely-ignore-certificate-errors
    --min-dep-age --allow-import --deny-import --conditions --unstable-sloppy-imports
    --unstable-raw-imports --unstable-bare-node-builtins --unstable-detect-cjs`,
  ],
  [
    "running",
    `--no-run --fail-fast --filter --shuffle --parallel --update-snapshots --watch --watch-exclude
    --no-clear-screen --reporter --junit-path --hide-stacktraces --retry --repeats --shard --changed
    --related --ignore --permit-no-files --check --no-check --allow-scripts --quiet --log-level --help
    --version`,
  ],
  [
    // A page has no permissions, sanitizers or environment, and none of Deno's APIs.
    "no bearing",
    `--allow-all --permission-set --no-prompt --ignore-env --ignore-read --sanitize-ops --env-file
    --sanitize-resources --trace-leaks --unstable-unsafe-proto --unstable-kv --unstable-cron
    --unstable-net --unstable-temporal --unstable-webgpu --unstable-worker-options
    --unstable-broadcast-channel --unstable-node-globals ${
      ["read", "write", "net", "env", "sys", "run", "ffi"]
        .map((name) => `--allow-${name} --deny-${name}`).join(" ")
    }`,
  ],
  [
    { refusal: ON_DENO },
    `--coverage --coverage-threshold --coverage-raw-data-only --clean --doc --preload --require --ext
    --inspect --inspect-brk --inspect-wait --inspect-publish-uid --seed --v8-flags --location`,
  ],
  [{ refusal: "bundling downloads whatever is not yet cached" }, "--cached-only"],
];

const USES = new Map(
  LISTS.flatMap(([use, names]) => names.split(/\s+/).map((name) => [name, use] as const)),
);

/** What becomes of a flag under `--browser`, if the command knows it. */
export function browserUse(spelling: string): BrowserUse | undefined {
  return USES.get(denoFlag(spelling)?.name ?? spelling);
}
