import { hash } from "node:crypto";

/** Keeps plain data under a key from one process to the next. */
export interface CacheStore {
  /** Returns undefined if nothing is saved under the key, or if the saved data is damaged. */
  load(key: string): unknown;
  save(key: string, value: unknown): void;
}

/** A result, and a digest of all the inputs from which it was computed. */
interface Entry<Result> {
  readonly inputs: string;
  readonly result: Result;
}

/** The latest result of one kind of work for each file. A result must be plain data. */
export class FileResults<Result> {
  hasChanged = false;

  constructor(readonly entries = new Map<string, Entry<Result>>()) {}

  /** Returns the file's result only if it was computed from the same inputs. */
  get(path: string, inputs: string): Result | undefined {
    const entry = this.entries.get(path);
    return entry?.inputs === inputs ? entry.result : undefined;
  }

  set(path: string, inputs: string, result: Result): void {
    this.entries.set(path, { inputs, result });
    this.hasChanged = true;
  }
}

/** Lets a project skip the work on files that have not changed. Without a store it lives in memory. */
export class Cache {
  private readonly opened = new Map<string, FileResults<unknown>>();

  constructor(private readonly store?: CacheStore) {}

  /** Returns a digest of a text and of any other values that JSON can hold. */
  digest(text: string, ...others: unknown[]): string {
    return hash("sha256", hash("sha256", text) + JSON.stringify(others));
  }

  /** `settings` are the inputs that this kind of work has for all files alike, such as the flags. */
  resultsOf<Result>(work: string, settings: unknown): FileResults<Result> {
    const key = JSON.stringify([work, settings]);
    const results =
      this.opened.get(key) ??
      new FileResults(this.store?.load(key) as Map<string, Entry<unknown>> | undefined);
    this.opened.set(key, results);
    return results as FileResults<Result>;
  }

  /** Saves changed results, without deleted files. If two runs save at once, the later run wins. */
  save(exists: (path: string) => boolean): void {
    for (const [key, results] of this.opened) {
      if (!results.hasChanged) continue;
      for (const path of results.entries.keys()) if (!exists(path)) results.entries.delete(path);
      this.store?.save(key, results.entries);
      results.hasChanged = false;
    }
  }
}
