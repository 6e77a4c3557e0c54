import { FileError } from "../project/errors.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or directory",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the size limit",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of the path is not a directory",
  ELOOP: "its symbolic links form a loop",
};

export const errorCode = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException | undefined)?.code;

/** Runs `action`, and turns an error of the operating system, such as ENOENT, into a `FileError`. */
export function onDisk<T>(path: string, verb: "read" | "write", action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    throw new FileError(path, `cannot ${verb}: ${REASONS[code] ?? (error as Error).message}`);
  }
}
