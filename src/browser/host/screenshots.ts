import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const PLAIN = /^(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-z\d][a-z\d_-]{0,79}$/;
import { digestOf } from "../../runtime/digest.ts";

/**
 * A file name for any text. One that had to be changed ends in a hash of the original, so that
 * names which differ only in case or punctuation stay apart.
 */
function fileNameFor(name: string): string {
  if (PLAIN.test(name)) return `${name}.png`;
  const words = [...name.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? ""].slice(0, 60).join("");
  return `${words && `${words}-`}${digestOf(name).slice(0, 6)}.png`;
}

/** Writes a PNG into the test file's own folder of screenshots, and gives its path. */
export function saveScreenshot(testFile: string, name: string, png: Uint8Array): string {
  const path = fileURLToPath(testFile);
  const folder = join(dirname(path), "__screenshots__", basename(path));
  const file = join(folder, fileNameFor(String(name)));
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, png);
  return file;
}
