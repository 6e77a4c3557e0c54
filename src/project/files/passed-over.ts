import { basename, join } from "node:path";
import { ifReadable } from "../errors.js";
import type { Files } from "./files.js";
import type { GitIgnores } from "./git-ignores.js";
import { NEVER_ENTERED } from "./paths.js";

export interface PassedOverFile {
  readonly path: string;
  /** This is true if `exclude` matches the file. Otherwise its extension is not a rule file's. */
  readonly isExcluded: boolean;
  /** Tells whether git ignores the file, which is too slow to find out for every file. */
  readonly isIgnored: () => boolean;
}

/** Remembers the files and the excluded folders that the search for rule files does not open. */
export class PassedOver {
  readonly files: PassedOverFile[] = [];
  private readonly excludedFolders: { path: string; git: GitIgnores }[] = [];

  constructor(private readonly tree: Files) {}

  /** `git` is undefined for a file that counts even if git ignores it, such as a named file. */
  addFile(path: string, isExcluded: boolean, git?: GitIgnores): void {
    const isIgnored = (): boolean => git?.ignores(this.tree.absolute(path), false) ?? false;
    this.files.push({ path, isExcluded, isIgnored });
  }

  addExcludedFolder(path: string, git: GitIgnores): void {
    this.excludedFolders.push({ path, git });
  }

  /** Adds the files of up to `limit` excluded folders, upper ones first. Returns false if more remain. */
  enterExcludedFolders(limit: number): boolean {
    const { tree, excludedFolders } = this;
    // The loop also reaches the subfolders that it appends to the list.
    for (const [entered, { path: folder, git }] of excludedFolders.entries()) {
      if (entered >= limit) return false;
      if (NEVER_ENTERED.includes(basename(folder)) || git.ignores(tree.absolute(folder), true))
        continue;
      for (const { name, kind } of ifReadable(() => tree.entriesIn(folder)) ?? []) {
        if (kind === "directory") this.addExcludedFolder(join(folder, name), git);
        else if (kind === "file") this.addFile(join(folder, name), true, git);
      }
    }
    return true;
  }
}
