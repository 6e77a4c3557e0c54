import { isUtf8 } from "node:buffer";

export type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE";

export interface Decoded {
  /** A byte-order mark stays in this text, so that it is written back to the file. */
  readonly text: string;
  readonly encoding: Encoding;
  /** This field is set when some bytes are invalid. The text must then be used only for messages. */
  readonly invalid?: { readonly offset: number; readonly message: string };
}

/** Detects the encoding as YAML does: by a byte-order mark, or by a zero in the first two bytes. */
function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "UTF-16LE";
  if ((first === 0xfe && second === 0xff) || (first === 0 && !!second)) return "UTF-16BE";
  return "UTF-8";
}

/** Detects UTF-32, in which a byte-order mark or an ASCII character has two zero bytes in a row. */
function isUtf32([first, second, third, fourth]: Uint8Array): boolean {
  const isBigEndian = first === 0 && second === 0 && fourth !== undefined;
  const isLittleEndian = third === 0 && fourth === 0 && (second === 0 || second === 0xfe);
  return isBigEndian || isLittleEndian;
}

function invalid(text: string, encoding: Encoding, offset: number, problem: string): Decoded {
  return { text, encoding, invalid: { offset, message: `${problem}; save the file as UTF-8` } };
}

export function decode(bytes: Buffer): Decoded {
  const encoding = detectEncoding(bytes);
  if (isUtf32(bytes)) {
    const text = bytes.toString("latin1").replace(/[\0\xfe\xff]/g, "");
    return invalid(text, encoding, 0, "the file is UTF-32 or binary, which Prometheus cannot read");
  }
  return encoding === "UTF-8" ? decodeUtf8(bytes) : decodeUtf16(bytes, encoding);
}

const isContinuationByte = (byte = 0): boolean => (byte & 0xc0) === 0x80;

function decodeUtf8(bytes: Buffer): Decoded {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return { text, encoding: "UTF-8" };
  // Decoding replaced the invalid bytes with U+FFFD, whose first bytes may equal theirs. So the
  // search steps back from the first differing byte to the start of that character.
  const repaired = Buffer.from(text);
  let at = bytes.findIndex((byte, i) => byte !== repaired[i]);
  if (at < 0) at = bytes.length;
  while (at > 0 && isContinuationByte(repaired[at])) at--;
  const byte = (bytes[at] ?? 0).toString(16).toUpperCase();
  const offset = bytes.toString("utf8", 0, at).length;
  return invalid(text, "UTF-8", offset, `the byte 0x${byte} is not valid UTF-8`);
}

function decodeUtf16(bytes: Buffer, encoding: Encoding): Decoded {
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (encoding === "UTF-16BE" ? units.swap16() : units).toString("utf16le");
  const loneSurrogate = text.search(/\p{Surrogate}/u);
  if (loneSurrogate < 0 && units.length === bytes.length) return { text, encoding };
  const offset = loneSurrogate < 0 ? text.length : loneSurrogate;
  return invalid(text, encoding, offset, `half a character is not valid ${encoding}`);
}

export function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === "UTF-8") return Buffer.from(text);
  const units = Buffer.from(text, "utf16le");
  return encoding === "UTF-16BE" ? units.swap16() : units;
}
