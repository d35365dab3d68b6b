import * as fs from "node:fs";
import { dirname } from "node:path";
import process from "node:process";

/** Writes a file atomically. One that exists keeps its mode, and a link to it stays a link. */
export function replaceFile(given: string, content: string | Uint8Array): void {
  const mode = fs.statSync(given, { throwIfNoEntry: false })?.mode;
  if (mode !== undefined && (mode & 0o200) === 0) throw new Error("it is read-only");
  const path = mode === undefined ? given : fs.realpathSync(given);
  fs.mkdirSync(dirname(path), { recursive: true });
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, content, { flag: "wx" });
    if (mode !== undefined) fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
