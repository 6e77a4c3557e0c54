export type EntryKind = "file" | "directory" | "link" | "other";

export interface FolderEntry {
  readonly name: string;
  readonly kind: EntryKind;
}

/** A tree of files that a project can read. A method that fails throws a `FileError`. */
export interface FileSystem {
  /** Relative paths start from this absolute path. */
  readonly currentFolder: string;
  /** Folders that hold many unrelated projects, such as the home folder. No search walks them. */
  readonly sharedFolders?: readonly string[] | undefined;
  exists(path: string): boolean;
  /** Returns the kind of the entry at this path without following a link, or undefined for none. */
  entryKind(path: string): EntryKind | undefined;
  /** Follows links, and returns the kind and the size in bytes of the entry that they lead to. */
  target(path: string): { kind: EntryKind; size: number };
  /** Returns the absolute path with every symbolic link resolved. */
  realPath(path: string): string;
  list(folder: string): FolderEntry[];
  read(path: string): Buffer;
  /** Reads up to `length` bytes. This lets a file that is too large to hold still be searched. */
  readPart(path: string, position: number, length: number): Buffer;
}
