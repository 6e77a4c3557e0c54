import { gunzipSync } from "node:zlib";
import { Header } from "tar/header";
import { Pax } from "tar/pax";

/** A packed chart may unpack to this size. The archives inside it count towards the same limit. */
export const MAX_UNPACKED_BYTES = 100 * 1024 * 1024;
export const TOO_LARGE = "it unpacks to more than the limit of 100 MiB";
const BLOCK_BYTES = 512;
const DAMAGED = "it is not a valid archive";

/** The files of an archive by their path, or the reason why the archive cannot be read. */
export type Unpacked = Map<string, Buffer> | { readonly problem: string };

/** Unpacks a `.tgz` in memory, and takes its size from `allowance`. Nothing is written to the disk. */
export function unpack(archive: Buffer, allowance: { bytes: number }): Unpacked {
  let tar: Buffer;
  try {
    tar = gunzipSync(archive, { maxOutputLength: Math.max(1, allowance.bytes) });
  } catch (error) {
    return { problem: error instanceof RangeError ? TOO_LARGE : DAMAGED };
  }
  allowance.bytes -= tar.length;
  try {
    return filesIn(tar) ?? { problem: DAMAGED };
  } catch {
    // The `tar` package throws for a header with an invalid number.
    return { problem: DAMAGED };
  }
}

/** Returns undefined if a header is damaged or an entry is cut off. */
function filesIn(tar: Buffer): Map<string, Buffer> | undefined {
  const files = new Map<string, Buffer>();
  // A path of over 100 bytes is in an entry of its own, before the entry that it names.
  let longPath: string | undefined;
  for (let offset = 0; offset < tar.length;) {
    const { nullBlock, cksumValid, type, path = "", size = 0 } = new Header(tar, offset);
    if (nullBlock) break;
    const start = offset + BLOCK_BYTES;
    if (!cksumValid || size < 0 || start + size > tar.length) return undefined;
    const content = tar.subarray(start, start + size);
    offset = start + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

    if (type === "File" || type === "OldFile") files.set(longPath ?? path, content);
    if (type === "ExtendedHeader") longPath = Pax.parse(content.toString()).path;
    else if (type === "NextFileHasLongPath") longPath = content.toString().replace(/\0+$/, "");
    else longPath = undefined;
  }
  return files;
}
