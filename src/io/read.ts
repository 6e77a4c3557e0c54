import { closeSync, openSync, readSync } from "node:fs";
import { finding, spanAt } from "../text/diagnostic.js";
import { FILE_TOO_LARGE, MAX_FILE_BYTES } from "../text/limits.js";
import { decode, type Decoded, type Encoding } from "../project/files/encoding.js";
import { errorsIn, FileError, onDisk } from "./file-error.js";
import { markUnrepeatable, observe } from "./observe.js";

export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: Encoding;
}

type TextTest = (text: string) => boolean;

export const readSource = (path: string): SourceFile =>
  readSourceIf(path, () => true) as SourceFile;

/** Returns nothing for an unwanted file, even if it is too large or badly encoded. */
export function readSourceIf(path: string, isWanted: TextTest): SourceFile | undefined {
  return onDisk(path, "read", () => {
    const { kind, size } = observe("target", path);
    if (kind !== "file" || size > MAX_FILE_BYTES) markUnrepeatable();
    if (size > MAX_FILE_BYTES) {
      if (!isAnyChunkWanted(path, isWanted)) return undefined;
      throw new FileError(path, FILE_TOO_LARGE);
    }
    const decoded = decode(observe("content", path));
    return isWanted(decoded.text) ? toSourceFile(path, decoded) : undefined;
  });
}

export async function readStandardInput(path: string): Promise<SourceFile> {
  markUnrepeatable();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw new FileError(path, FILE_TOO_LARGE);
    chunks.push(chunk);
  }
  return toSourceFile(path, decode(Buffer.concat(chunks)));
}

function toSourceFile(path: string, { text, encoding, invalid }: Decoded): SourceFile {
  if (!invalid) return { path, text, encoding };
  const found = finding("error", "encoding", spanAt(invalid.offset, 1), invalid.message);
  throw errorsIn(path, text, [found]);
}

/** Searches a file that is too large to hold. The chunks overlap, so that no word is cut in two. */
function isAnyChunkWanted(path: string, isWanted: TextTest): boolean {
  const chunk = Buffer.alloc(4 * 1024 * 1024);
  const overlap = 64 * 1024;
  const file = openSync(path, "r");
  try {
    for (let position = 0; ; position += chunk.length - overlap) {
      const size = readSync(file, chunk, 0, chunk.length, position);
      if (isWanted(decode(chunk.subarray(0, size)).text)) return true;
      if (size < chunk.length) return false;
    }
  } finally {
    closeSync(file);
  }
}
