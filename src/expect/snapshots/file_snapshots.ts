import { currentScope } from "../../cleanup/scope.ts";
import { type Chain, demand, Misuse, type Verdict } from "../verdict.ts";

interface SnapshotContext {
  name: string;
  assertSnapshot?(value: unknown, options: { name?: string }): Promise<void>;
}

/** `toMatchSnapshot`, on the snapshot files of the running case's test context. */
export function toMatchSnapshot(this: Chain, received: unknown, hint?: string): Promise<Verdict> {
  const context = currentScope()?.context as SnapshotContext | undefined;
  if (!context) {
    throw new Misuse("It needs a running Rhum case. In a plain test, use t.assertSnapshot().");
  }
  if (!context.assertSnapshot) throw new Misuse("Snapshots need Deno 2.9.0 or later. Upgrade.");
  if (this.isNot) throw new Misuse("A snapshot cannot be negated. Remove the .not.");
  demand(hint === undefined || typeof hint === "string", "hint", "a string", hint);
  return context.assertSnapshot(received, hint ? { name: `${context.name}: ${hint}` } : {}).then(
    () => ({ pass: true, message: () => "" }),
    (error: Error) => {
      if (error?.name !== "AssertionError") throw error;
      const mend = error.message.startsWith("Missing")
        ? "\nTo write it, run the tests with -u."
        : "";
      return { pass: false, message: () => error.message + mend };
    },
  );
}
