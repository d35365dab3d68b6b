import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { Deno } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";

function pathOf(url: string): string {
  return url.startsWith("file:") ? builtin("url").fileURLToPath(url) : url;
}

/** The path of the test file that is loading or running. */
export function testPath(): string {
  const { pageFile, sharedFile } = commandSettings();
  return pageFile?.path ?? pathOf(sharedFile?.url ?? Deno.mainModule);
}

/** That file's path from the project's root, with forward slashes. */
export function testName(): string {
  if (inBrowser) return testPath();
  const { relative, sep } = builtin("path");
  return relative(pathOf(commandSettings().project!.root), testPath()).replaceAll(sep, "/");
}
