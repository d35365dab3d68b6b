import { Error, live, URL } from "../../runtime/globals.ts";

/** The path of a package that comes with Vitest, for the project whose folder is the URL `root`. */
export function locatePackage(name: string, root: string): string {
  const { createRequire } = live.process.getBuiltinModule("node:module");
  const require = createRequire(new URL("package.json", root));
  // Vitest's own copy comes first: it is the one that the suite ran on, and pnpm shows no other.
  const ways = [() => createRequire(require.resolve("vitest/package.json")), () => require];
  let cause: unknown;
  for (const way of ways) {
    try {
      return way().resolve(name);
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(
    `Cannot load ${name}: it is not installed, or may not be read. ` +
      `Run \`npm install --save-dev ${name}\`, and pass --allow-read.`,
    { cause },
  );
}

/** The package that prints the values in titles, for a Vitest before version 5. */
export function printerPackage(version = 5): string | undefined {
  if (version < 5) return version < 4 ? "@vitest/utils" : "@vitest/utils/display";
}
