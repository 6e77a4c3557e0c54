import { relative, resolve, sep } from "node:path";
import type { EntryKind, FileSystem, FolderEntry } from "./file-system.js";
import { isBelow } from "./paths.js";

/** A file system in which texts from memory, such as an editor's buffers, hide the saved files. */
export class UnsavedTexts implements FileSystem {
  readonly currentFolder: string;

  /** The keys of `texts` are absolute paths. Neither the files nor their folders need to be saved. */
  constructor(
    private readonly saved: FileSystem,
    private readonly texts: ReadonlyMap<string, Buffer>,
  ) {
    this.currentFolder = saved.currentFolder;
  }

  get sharedFolders(): readonly string[] | undefined {
    return this.saved.sharedFolders;
  }

  exists(path: string): boolean {
    return this.saved.exists(path) || this.unsavedKind(path) !== undefined;
  }

  entryKind(path: string): EntryKind | undefined {
    return this.saved.entryKind(path) ?? this.unsavedKind(path);
  }

  target(path: string): { kind: EntryKind; size: number } {
    const kind = this.unsavedKind(path);
    return kind ? { kind, size: this.textAt(path)?.length ?? 0 } : this.saved.target(path);
  }

  realPath(path: string): string {
    return this.isOnlyInMemory(path) ? this.absolute(path) : this.saved.realPath(path);
  }

  list(folder: string): FolderEntry[] {
    const saved = this.isOnlyInMemory(folder) ? [] : this.saved.list(folder);
    const entries = new Map([...this.unsavedIn(folder), ...saved].map((each) => [each.name, each]));
    return [...entries.values()];
  }

  read(path: string): Buffer {
    return this.textAt(path) ?? this.saved.read(path);
  }

  readPart(path: string, position: number, length: number): Buffer {
    const part = this.textAt(path)?.subarray(position, position + length);
    return part ?? this.saved.readPart(path, position, length);
  }

  private absolute(path: string): string {
    return resolve(this.currentFolder, path);
  }

  private textAt(path: string): Buffer | undefined {
    return this.texts.get(this.absolute(path));
  }

  private isOnlyInMemory(path: string): boolean {
    return !this.saved.exists(path) && this.unsavedKind(path) !== undefined;
  }

  private unsavedKind(path: string): EntryKind | undefined {
    if (this.textAt(path)) return "file";
    return this.unsavedIn(path).length > 0 ? "directory" : undefined;
  }

  private unsavedIn(folder: string): FolderEntry[] {
    const absolute = this.absolute(folder);
    const below = [...this.texts.keys()].filter((path) => isBelow(absolute, path));
    return below.map((path) => {
      const [name = "", ...deeper] = relative(absolute, path).split(sep);
      return { name, kind: deeper.length > 0 ? "directory" : "file" };
    });
  }
}
