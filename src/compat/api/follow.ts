import { dialect, tree } from "../../bdd/suite_tree.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { arrange, collect, finishFile } from "./collection.ts";
import type { Runner } from "./runner.ts";

/**
 * Makes every file of the isolate follow this runner. Call the result after the set-up modules.
 * @param text That of the isolate's file. A shared isolate reads each file's with `textOf`.
 */
export function follow(
  runner: Runner,
  text: string | undefined,
  textOf: (url: string) => Promise<string>,
): () => Promise<void> {
  let hasFailed = false;
  commandSettings().finishFile = async (url) => {
    await collect();
    finishFile(runner, await textOf(url));
  };
  dialect.arrange = (root) => {
    // Deno goes on after a file fails to load: it would run the cases declared so far.
    if (hasFailed) return (tree.queue.length = 0, []);
    try {
      if (text !== undefined) finishFile(runner, text);
    } catch (error) {
      tree.queue.length = 0;
      throw error;
    }
    return arrange(runner, root);
  };
  return async () => {
    if (runner.name !== "vitest" || text === undefined) return;
    // Nothing can wait between Deno's own import of the file and its first test.
    await import(Deno.mainModule).then(collect, () => hasFailed = true);
  };
}
