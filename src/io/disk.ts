import {
  closeSync,
  existsSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
  type Stats,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { ifReadable } from "../project/errors.js";
import type { EntryKind, FileSystem } from "../project/files/file-system.js";
import { onDisk } from "./file-error.js";

function kindOf(entry: Pick<Stats, "isFile" | "isDirectory" | "isSymbolicLink">): EntryKind {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  return entry.isSymbolicLink() ? "link" : "other";
}

function readPart(path: string, position: number, length: number): Buffer {
  const part = Buffer.alloc(length);
  const file = openSync(path, "r");
  try {
    return part.subarray(0, readSync(file, part, 0, length, position));
  } finally {
    closeSync(file);
  }
}

/** The machine's own file system, as the process sees it. */
export const DISK: FileSystem = {
  get currentFolder() {
    return process.cwd();
  },
  get sharedFolders() {
    return [homedir(), tmpdir()];
  },
  exists: existsSync,
  entryKind(path) {
    const entry = onDisk(path, "read", () => lstatSync(path, { throwIfNoEntry: false }));
    return entry && kindOf(entry);
  },
  target(path) {
    const target = onDisk(path, "read", () => statSync(path));
    return { kind: kindOf(target), size: target.isFile() ? target.size : 0 };
  },
  realPath: (path) => onDisk(path, "read", () => realpathSync.native(path)),
  list(folder) {
    const entries = onDisk(folder, "read", () => readdirSync(folder, { withFileTypes: true }));
    return entries.map((entry) => ({ name: entry.name, kind: kindOf(entry) }));
  },
  read: (path) => onDisk(path, "read", () => readFileSync(path)),
  readPart: (path, position, length) =>
    onDisk(path, "read", () => readPart(path, position, length)),
};

export const readIfPossible = (path: string): string | undefined =>
  ifReadable(() => DISK.read(path).toString());
