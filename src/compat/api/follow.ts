import { dialect, tree } from "../../bdd/suite_tree.ts";
import { exitGuard } from "../../runtime/exit_guard.ts";
import { Deno } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { arrange, collect, finishFile } from "./collection.ts";
import { watchRegistrations } from "./other_tests.ts";
import type { Runner } from "./runner.ts";

/**
 * Makes every file of the isolate follow this runner. Call the result after the set-up modules.
 * @param isShared The isolate's entry module finishes each file itself, and counts its other tests.
 */
export function follow(runner: Runner, isShared: boolean): () => Promise<void> {
  let hasFailed = false;
  const hasOtherTests = isShared ? undefined : watchRegistrations();
  commandSettings().finishFile = async (hasOthers) => {
    await collect();
    finishFile(runner, hasOthers);
  };
  dialect.arrange = (root) => {
    // Deno goes on after a file fails to load. It would run the cases declared so far, and any other
    // error of the file's would take the place of the first.
    if (hasFailed) return (tree.queue.length = 0, []);
    try {
      if (hasOtherTests) finishFile(runner, hasOtherTests);
    } catch (error) {
      tree.queue.length = 0;
      throw error;
    }
    return arrange(runner, root);
  };
  return async () => {
    if (isShared) return;
    // Nothing can wait between Deno's own import of the file and its first test.
    await import(Deno.mainModule).then(collect, () => {
      hasFailed = true;
      exitGuard.refused = undefined;
    });
  };
}
