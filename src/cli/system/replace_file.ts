import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";

const replaced = new Map<string, string | Uint8Array>();

/** Whether this is what the command itself has just written to a file. It answers once for each write. */
export function wasReplacedWith(path: string, content: Uint8Array): boolean {
  const written = replaced.get(path);
  replaced.delete(path);
  return written !== undefined && Buffer.from(written).equals(content);
}

/** Throws if a file exists and is not to be changed. Root may write anything, so the mode is read too. */
export function demandWritable(path: string): void {
  const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
  if (mode === undefined) return;
  if ((mode & 0o222) === 0) throw new Error("it is read-only");
  fs.closeSync(fs.openSync(path, "r+"));
}

/** Whether a path is a symbolic link, or one of several names of a file. */
export function isLinked(path: string): boolean {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  return !!stats && (stats.isSymbolicLink() || stats.nlink > 1);
}

/** Writes a file whole, or throws and leaves it as it was. It keeps its mode, owner and links. */
export function replaceFile(given: string, content: string | Uint8Array): void {
  demandWritable(given);
  const path = targetOf(given);
  replaced.set(resolve(path), content);
  const old = fs.statSync(path, { throwIfNoEntry: false });
  fs.mkdirSync(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.rhum-${process.pid}.tmp`);
  try {
    // Even where the copy cannot take the file's place, it proves that the content fits.
    fs.writeFileSync(temporary, content, { flag: "wx", mode: old ? 0o600 : 0o666 });
    if (!old || (old.nlink <= 1 && copyAccess(old, temporary))) {
      return fs.renameSync(temporary, path);
    }
  } finally {
    fs.rmSync(temporary, { force: true });
  }
  overwrite(path, Buffer.from(content));
}

/** Follows symbolic links, even to a file that does not exist yet. */
function targetOf(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

/** Gives a file the owner and mode of another. Returns false if that is not allowed. */
function copyAccess({ uid, gid, mode }: fs.Stats, path: string): boolean {
  const own = fs.statSync(path);
  try {
    if (own.uid !== uid || own.gid !== gid) fs.chownSync(path, uid, gid);
  } catch {
    return false;
  }
  fs.chmodSync(path, mode);
  return true;
}

/** Writes in place. The file grows first, so that a full disk is met before anything is lost. */
export function overwrite(path: string, content: Buffer): void {
  const file = fs.openSync(path, "r+");
  const write = (from: number, to: number): void => {
    while (from < to) from += fs.writeSync(file, content, from, to - from, from);
  };
  try {
    const { size } = fs.fstatSync(file);
    try {
      write(size, content.length);
    } catch (error) {
      fs.ftruncateSync(file, size);
      throw error;
    }
    write(0, Math.min(size, content.length));
    fs.ftruncateSync(file, content.length);
  } finally {
    fs.closeSync(file);
  }
}
