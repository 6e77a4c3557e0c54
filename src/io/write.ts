import {
  accessSync,
  constants,
  existsSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { FileError } from "../project/errors.js";
import { encode } from "../project/files/encoding.js";
import type { SourceFile } from "../project/files/files.js";
import { onDisk } from "./file-error.js";
import writeFileAtomic from "write-file-atomic";

/** Replaces a file's text. The mode, the owner, the group and any symbolic link to it stay. */
export function replaceText({ path, text: oldText, encoding }: SourceFile, text: string): void {
  const oldBytes = encode(oldText, encoding);
  const checkUnchanged = (): void => {
    if (readFileSync(path).equals(oldBytes)) return;
    throw new FileError(path, "cannot write: the file changed while rulefmt was working on it");
  };
  onDisk(path, "write", () => {
    const stats = statSync(path);
    // A rename would replace a read-only file, and root passes every access check.
    if ((stats.mode & 0o222) === 0)
      throw new FileError(path, "cannot write: the file is read-only");
    accessSync(path, constants.W_OK);
    if (!stats.isFile()) throw new FileError(path, "cannot write: it is not a regular file");
    if (canGiveOwnership(stats)) {
      writeAtomically(path, encode(text, encoding), checkUnchanged);
    } else {
      checkUnchanged();
      overwrite(path, encode(text, encoding), oldBytes);
    }
  });
}

/** Tells whether this user can give a new file the same owner and group. Windows has no such ids. */
function canGiveOwnership({ uid, gid }: Stats): boolean {
  const user = process.geteuid?.();
  if (user === undefined || user === 0) return true;
  return user === uid && process.getgroups?.().includes(gid) === true;
}

/** Truncates only after writing, so that the old bytes can be restored even on a full disk. */
function overwrite(path: string, bytes: Buffer, oldBytes: Buffer): void {
  const write = (content: Buffer): void => {
    writeFileSync(path, content, { flag: "r+", flush: true });
    truncateSync(path, content.length);
  };
  try {
    write(bytes);
  } catch (error) {
    write(oldBytes);
    throw error;
  }
}

export function createFile({ path, text, encoding }: SourceFile): void {
  onDisk(path, "write", () => {
    writeAtomically(path, encode(text, encoding), () => {
      if (existsSync(path)) throw new FileError(path, "cannot write: the file exists already");
    });
  });
}

/** Writes directly and without a temporary file, because a report's path may be a pipe or a device. */
export function writeReport(path: string, text: string): void {
  onDisk(path, "write", () => {
    writeFileSync(path, text);
  });
}

function writeAtomically(path: string, bytes: Buffer, beforeRename: () => void): void {
  // write-file-atomic ignores a short write, so on a full disk it would put half a file in place. The
  // temporary file is therefore filled by `writeFileSync`, which throws instead.
  const tmpfileCreated = (temporary: string): void => {
    writeFileSync(temporary, bytes);
    beforeRename();
  };
  writeFileAtomic.sync(path, Buffer.alloc(0), { tmpfileCreated });
}
