import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { digest, DIGEST_LENGTH } from "./digest.js";

const MAX_ENTRIES = 100;
/** Only files with such names are ever deleted, since the folder may also hold the user's files. */
const ENTRY_NAME = /^[0-9a-f]{32}\.rulefmt(?:\.\d+)?$/;

/**
 * Stores bytes under a key. Each entry has a checksum and is put in place by a rename, so a damaged
 * or half-written entry counts as missing. No method throws, since a run can do without a cache.
 */
export class CacheFolder {
  constructor(readonly path: string) {}

  read(key: string): Buffer | undefined {
    try {
      const bytes = readFileSync(this.pathOf(key));
      const data = bytes.subarray(DIGEST_LENGTH);
      return bytes.toString("latin1", 0, DIGEST_LENGTH) === checksum(key, data) ? data : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, makeData: () => Buffer): void {
    const path = this.pathOf(key);
    const temporary = `${path}.${process.pid}`;
    try {
      const data = makeData();
      const bytes = Buffer.concat([Buffer.from(checksum(key, data)), data]);
      rmSync(temporary, { force: true });
      writeFileSync(temporary, bytes, { flag: "wx" });
      renameSync(temporary, path);
      this.removeOldest();
    } catch {
      // The entry is simply not saved, and the next run does the work again.
    }
  }

  /** Creates the folder if it is missing, with marker files that keep it out of git and of backups. */
  create(): void {
    try {
      if (mkdirSync(this.path, { recursive: true, mode: 0o700 }) === undefined) return;
      writeFileSync(join(this.path, ".gitignore"), "*\n");
      writeFileSync(join(this.path, "CACHEDIR.TAG"), CACHE_TAG);
    } catch {
      // Without the folder every later write fails silently, and the run goes on without a cache.
    }
  }

  private pathOf(key: string): string {
    return join(this.path, `${digest(key).slice(0, 32)}.rulefmt`);
  }

  private removeOldest(): void {
    const names = readdirSync(this.path).filter((name) => ENTRY_NAME.test(name));
    if (names.length <= MAX_ENTRIES) return;
    const newestFirst = names
      .map((name) => join(this.path, name))
      .map((path) => ({ path, written: statSync(path).mtimeMs }))
      .sort((a, b) => b.written - a.written);
    for (const { path } of newestFirst.slice(MAX_ENTRIES)) rmSync(path, { force: true });
  }
}

/** The checksum covers the key too, so that an entry which was copied over another is rejected. */
const checksum = (key: string, data: Buffer): string => digest(key + digest(data));

const CACHE_TAG = "Signature: 8a477f597d28d172789f06886806bc55\n";
