import { join, relative, resolve } from "node:path";
import { finding, spanAt } from "../../text/diagnostic.js";
import { FILE_TOO_LARGE, MAX_FILE_BYTES } from "../../text/limits.js";
import { errorsIn, FileError, ifReadable } from "../errors.js";
import { decode, type Decoded, type Encoding } from "./encoding.js";
import type { FileSystem, FolderEntry } from "./file-system.js";

export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: Encoding;
}

export type TextTest = (text: string) => boolean;

const CHUNK_BYTES = 4 * 1024 * 1024;
/** The chunks of a large file overlap by this much, so that no word is cut in two. */
const CHUNK_OVERLAP = 64 * 1024;

/** Answers a project's questions about paths and texts, on top of any file system. */
export class Files {
  constructor(readonly system: FileSystem) {}

  absolute(path: string): string {
    return resolve(this.system.currentFolder, path);
  }

  /** Returns the path as seen from the current folder, which is how messages show it. */
  relative(path: string): string {
    return relative(this.system.currentFolder, this.absolute(path));
  }

  exists(path: string): boolean {
    return this.system.exists(path);
  }

  /** Follows links. Returns false for a path that cannot be read. */
  isFile(path: string): boolean {
    return ifReadable(() => this.system.target(path))?.kind === "file";
  }

  /** Returns 0 for a file that cannot be read. The error is reported when the file is read. */
  sizeOf(path: string): number {
    return ifReadable(() => this.system.target(path))?.size ?? 0;
  }

  /** Resolves symbolic links if the path exists, and otherwise only makes it absolute. */
  realPathOf(path: string): string {
    return ifReadable(() => this.system.realPath(path)) ?? this.absolute(path);
  }

  /** All paths that lead to one file have the same identity. A pipe has no real path to use. */
  identityOf(path: string): string {
    return this.isFile(path) ? this.system.realPath(path) : this.absolute(path);
  }

  /** Lists a folder in the order of the names, or throws a `FileError`. */
  entriesIn(folder: string): FolderEntry[] {
    return this.system.list(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Lists all files and folders below `folder`, relative to it. Links are listed but not entered. */
  pathsBelow(folder: string): string[] {
    return this.entriesIn(folder).flatMap(({ name, kind }) => {
      const below = kind === "directory" ? this.pathsBelow(join(folder, name)) : [];
      return [name, ...below.map((path) => `${name}/${path}`)];
    });
  }

  readIfPossible(path: string): string | undefined {
    return ifReadable(() => this.system.read(path).toString());
  }

  /** Throws a `FileError` if the file is missing, too large or badly encoded. */
  read(path: string): SourceFile {
    if (this.system.target(path).size > MAX_FILE_BYTES) throw new FileError(path, FILE_TOO_LARGE);
    return toSourceFile(path, decode(this.system.read(path)));
  }

  /** Returns undefined for a file whose text is not wanted, even if it is too large or badly encoded. */
  readIf(path: string, isWanted: TextTest): SourceFile | undefined {
    if (this.system.target(path).size > MAX_FILE_BYTES)
      return this.isAnyChunkWanted(path, isWanted) ? this.read(path) : undefined;
    const decoded = decode(this.system.read(path));
    return isWanted(decoded.text) ? toSourceFile(path, decoded) : undefined;
  }

  private isAnyChunkWanted(path: string, isWanted: TextTest): boolean {
    for (let position = 0; ; position += CHUNK_BYTES - CHUNK_OVERLAP) {
      const chunk = this.system.readPart(path, position, CHUNK_BYTES);
      if (isWanted(decode(chunk).text)) return true;
      if (chunk.length < CHUNK_BYTES) return false;
    }
  }
}

/** Throws a `FileError` that points at the first byte which is not valid in the file's encoding. */
export function toSourceFile(path: string, { text, encoding, invalid }: Decoded): SourceFile {
  if (!invalid) return { path, text, encoding };
  const found = finding("error", "encoding", spanAt(invalid.offset, 1), invalid.message);
  throw errorsIn(path, text, [found]);
}
