import { UsageError } from "./usage_error.ts";

/** Why each of these flags of Deno's cannot act on a suite that its own toolchain compiles. */
const REFUSALS: Record<string, string> = {
  "--doc --ext": "the runner's config chooses the files",
  "--check --no-run": "Deno does not compile these files",
  "--config --import-map --node-modules-dir --node-modules-linker --vendor --lock --frozen-lockfile":
    "the runner's config resolves the modules, and no deno.json is read",
  "--permission-set": "no deno.json is read, so give each permission as a flag",
  "--coverage-threshold":
    "the runner's config has the thresholds, as coverage.thresholds or coverageThreshold",
  "--coverage-raw-data-only": "the runner's own reporters write the coverage",
};

/** Throws for a flag that `--vitest` or `--jest` cannot act on. */
export function checkToolchainFlags(
  own: { name: string; value?: string },
  flags: readonly { name: string }[],
): void {
  if (own.value === "") {
    throw new UsageError(
      `Cannot use ${own.name}=: it has no value. Name a config, or leave out the "=".`,
    );
  }
  for (const [names, reason] of Object.entries(REFUSALS)) {
    const refused = flags.find(({ name }) => names.split(" ").includes(name));
    if (!refused) continue;
    throw new UsageError(`Cannot use ${refused.name} with ${own.name}: ${reason}. Leave it out.`);
  }
}
