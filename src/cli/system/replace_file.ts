import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";

const replaced = new Map<string, string | Uint8Array>();
let staged = 0;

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
export function replaceFile(path: string, content: string | Uint8Array): void {
  demandWritable(path);
  fs.mkdirSync(dirname(targetOf(path)), { recursive: true });
  stageFile(path, content).commit();
}

/** A file's new content, which has been written beside it. Call one of the two. */
export interface Staged {
  commit(): void;
  discard(): void;
}

/** Does all of `replaceFile` that may well fail, in a folder that exists, and changes nothing yet. */
export function stageFile(given: string, content: string | Uint8Array): Staged {
  demandWritable(given);
  const path = targetOf(given);
  const old = fs.statSync(path, { throwIfNoEntry: false });
  const temporary = join(dirname(path), `.rhum-${process.pid}-${staged++}.tmp`);
  const discard = (): void => fs.rmSync(temporary, { force: true });
  try {
    // Even where the copy cannot take the file's place, it proves that the content fits.
    fs.writeFileSync(temporary, content, { flag: "wx", mode: old ? 0o600 : 0o666 });
    const canMove = !old || (old.nlink <= 1 && copyAccess(old, temporary));
    const commit = (): void => {
      replaced.set(resolve(path), content);
      try {
        if (canMove) return fs.renameSync(temporary, path);
      } finally {
        discard();
      }
      overwrite(path, Buffer.from(content));
    };
    return { commit, discard };
  } catch (error) {
    discard();
    throw error;
  }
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
