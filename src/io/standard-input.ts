import { FileError } from "../project/errors.js";
import { decode } from "../project/files/encoding.js";
import { toSourceFile, type SourceFile } from "../project/files/files.js";
import { FILE_TOO_LARGE, MAX_FILE_BYTES } from "../text/limits.js";

/** Reads standard input to its end. `path` is the name under which messages refer to it. */
export async function readStandardInput(path: string): Promise<SourceFile> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw new FileError(path, FILE_TOO_LARGE);
    chunks.push(chunk);
  }
  return toSourceFile(path, decode(Buffer.concat(chunks)));
}
