export const MAX_FILE_BYTES = 16 * 1024 * 1024;
export const MAX_EXPRESSION_BYTES = 256 * 1024;
export const MAX_DEPTH = 100;

export const FILE_TOO_LARGE = "the file is larger than the limit of 16 MiB";

/** Returns whether the text has more than `limit` bytes in UTF-8, encoding it only when in doubt. */
export const exceedsBytes = (text: string, limit: number): boolean =>
  text.length > limit || (text.length * 3 > limit && new TextEncoder().encode(text).length > limit);
