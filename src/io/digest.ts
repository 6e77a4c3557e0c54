/** Returns a SHA-256 digest in hexadecimal. Node's `crypto` is slow to load, so it loads on demand. */
export const digest = (data: string | Uint8Array): string =>
  process.getBuiltinModule("node:crypto").hash("sha256", data);

export const DIGEST_LENGTH = 64;
