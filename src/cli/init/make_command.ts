import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { UsageError } from "../arguments/usage_error.ts";

/** Writes a test file that runs as it is, and returns what to tell the user. */
export function makeCommand(words: readonly string[]): string {
  const [path = ""] = words;
  if (words.length !== 1 || path.startsWith("-") || !/\.(m?[jt]s|[jt]sx)$/.test(path)) {
    throw new UsageError(
      "Cannot make a test file: give one path that ends in .ts or .js, as in `rhum make app_test.ts`.",
    );
  }
  const source = `import { Rhum } from "rhum";

Rhum.testPlan(${JSON.stringify(basename(path))}, () => {
  Rhum.testSuite("toUpperCase()", () => {
    Rhum.testCase("Raises each letter", () => {
      Rhum.asserts.assertEquals("rhum".toUpperCase(), "RHUM");
    });
  });
});

Rhum.run();
`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, source, { flag: "wx" });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "EEXIST" ? "a file of that name exists" : message;
    throw new UsageError(`Cannot make ${path}: ${cause}. Choose another path.`);
  }
  const isFound = /(^|[\\/_.])test\.\w+$|(^|[\\/])__tests__[\\/]/.test(path);
  return `Made ${path}${isFound ? "" : ". Deno finds it by itself only if it is named *_test.ts"}`;
}
