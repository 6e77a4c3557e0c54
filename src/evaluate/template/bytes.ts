import { isValidUtf8, stringValue } from "../../languages/promql/literals.js";

// A Go string may hold any bytes. In this folder it is a JavaScript string in which each byte that
// is not valid UTF-8 is a lone surrogate, as `stringValue` produces.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function bytesOf(text: string): Uint8Array {
  if (isValidUtf8(text)) return encoder.encode(text);
  const bytes = Array.from(text).flatMap((char) =>
    isValidUtf8(char) ? [...encoder.encode(char)] : [char.charCodeAt(0) & 0xff],
  );
  return Uint8Array.from(bytes);
}

export const hexOfByte = (byte: number): string => byte.toString(16).padStart(2, "0");

export function textOfBytes(bytes: Uint8Array): string {
  try {
    return decoder.decode(bytes);
  } catch {
    const escapes = Array.from(bytes, (byte) => `\\x${hexOfByte(byte)}`);
    return stringValue(`"${escapes.join("")}"`);
  }
}

export const isPrintable = (char: string): boolean => /^[\p{L}\p{M}\p{N}\p{P}\p{S} ]$/u.test(char);
