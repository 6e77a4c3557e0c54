// The generated parsers in src/generated/ match characters with these functions. Each `endOf…`
// function returns the offset after its match, or -1 when the text does not match.

/** `codeAt` returns this code for every non-ASCII character, and at the end of the text. */
export const NOT_ASCII = 0x80;

/** Returns an ASCII code or `NOT_ASCII`. It checks the bounds, since an overrun deoptimises V8. */
export function codeAt(text: string, at: number): number {
  const code = at < text.length ? text.charCodeAt(at) : NOT_ASCII;
  return code < NOT_ASCII ? code : NOT_ASCII;
}

/** A table is a set of ASCII characters: the entry at a character's code is 1 for a member. */
export type Table = Uint8Array;

/** Builds a character table from a string that has a "1" or a "0" for each ASCII code. */
export function tableOf(marks: string): Table {
  const table = new Uint8Array(NOT_ASCII + 1);
  for (let code = 0; code < NOT_ASCII; code++) if (marks[code] === "1") table[code] = 1;
  return table;
}

/** Skips the characters from `start` on that are in the table, and returns the next offset. */
export function endOfRun(text: string, start: number, table: Table): number {
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= NOT_ASCII || table[code] !== 1) break;
  }
  return at;
}

/** Matches one UTF-16 code unit whose value is between `from` and `to`, both included. */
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
