// How the parsers in src/generated/ look at characters. A position of -1 means no match.

/** The code of every character beyond ASCII, and of the end of the text. */
export const NOT_ASCII = 0x80;

/** V8 throws optimised code away when it reads past the end of a string, so this never does. */
export function codeAt(text: string, at: number): number {
  const code = at < text.length ? text.charCodeAt(at) : NOT_ASCII;
  return code < NOT_ASCII ? code : NOT_ASCII;
}

/** Has a 1 at the code of each ASCII character that is in it, and a 0 at `NOT_ASCII`. */
export type Table = Uint8Array;

/** `marks` has a "1" or a "0" for each ASCII character. */
export function tableOf(marks: string): Table {
  const table = new Uint8Array(NOT_ASCII + 1);
  for (let code = 0; code < NOT_ASCII; code++) if (marks[code] === "1") table[code] = 1;
  return table;
}

/** Passes the characters that are in the table. */
export function endOfRun(text: string, start: number, table: Table): number {
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= NOT_ASCII || table[code] !== 1) break;
  }
  return at;
}

/** `from` and `to` are single UTF-16 units. */
export function endOfRange(text: string, at: number, from: number, to: number): number {
  const code = at < text.length ? text.charCodeAt(at) : -1;
  return code >= from && code <= to ? at + 1 : -1;
}

export function endOfAnyCase(text: string, at: number, lowerCase: string): number {
  if (at + lowerCase.length > text.length) return -1;
  for (let i = 0; i < lowerCase.length; i++) {
    const code = text.charCodeAt(at + i);
    const isCapital = code >= 0x41 && code <= 0x5a;
    if ((isCapital ? code + 0x20 : code) !== lowerCase.charCodeAt(i)) return -1;
  }
  return at + lowerCase.length;
}

export function endOfPattern(text: string, at: number, sticky: RegExp): number {
  sticky.lastIndex = at;
  return sticky.test(text) ? sticky.lastIndex : -1;
}
