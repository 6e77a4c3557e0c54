import type { CacheFolder } from "../io/cache-folder.js";
import { digest } from "../io/digest.js";
import { exists } from "../io/disk.js";

/** It is slow to load, and most runs have no cache. */
const v8 = (): typeof import("node:v8") => process.getBuiltinModule("node:v8");

type Entries<Result> = Map<string, { readonly inputs: string; readonly result: Result }>;

/** A digest of a file's text and of all else that its result depends on. */
export const digestOfInputs = (text: string, more: unknown): string =>
  digest(digest(text) + JSON.stringify(more));

/** The last result of one kind of work for each file. A result must be plain data. */
export class FileResults<Result> {
  private readonly entries: Entries<Result>;
  private hasChanged = false;

  constructor(
    private readonly folder: CacheFolder,
    private readonly key: string,
  ) {
    this.entries = this.load();
  }

  get(path: string, inputs: string): Result | undefined {
    const entry = this.entries.get(path);
    return entry?.inputs === inputs ? entry.result : undefined;
  }

  set(path: string, inputs: string, result: Result): void {
    this.entries.set(path, { inputs, result });
    this.hasChanged = true;
  }

  /** Of two runs at one time the later wins, which costs the other's entries and no more. */
  save(): void {
    if (!this.hasChanged) return;
    const kept = [...this.entries].filter(([path]) => exists(path));
    this.folder.write(this.key, () => v8().serialize(new Map(kept)));
  }

  private load(): Entries<Result> {
    const saved = this.folder.read(this.key);
    return (saved ? v8().deserialize(saved) : new Map()) as Entries<Result>;
  }
}
