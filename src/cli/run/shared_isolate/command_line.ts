import { posix, win32 } from "node:path";
import { fileURLToPath } from "node:url";

/** Windows takes 32,767 characters, and macOS 256 KiB with the environment. The flags need some. */
const ROOM = { windows: 28_000, others: 120_000 };

/**
 * The words that name these files to Deno, or nothing if no command line would hold them.
 * A relative path is shorter, but only a URL is never taken for a glob.
 */
export function pathWords(urls: string[], cwd: string, windows: boolean): string[] | undefined {
  const words = urls.map((url) => {
    if (!url.startsWith("file:")) return url;
    const path = (windows ? win32 : posix).relative(cwd, fileURLToPath(url, { windows }));
    return /^\w[\w./\\-]*$/.test(path) ? path : url;
  });
  return words.join(" ").length <= (windows ? ROOM.windows : ROOM.others) ? words : undefined;
}
