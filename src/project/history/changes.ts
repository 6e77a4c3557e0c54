import { join, relative } from "node:path";
import { decode } from "../files/encoding.js";
import { FileError } from "../../io/file-error.js";
import { Git, GitError, type ChangedPath } from "../../io/git.js";
import { findBase, type Base, type BaseSources } from "./base.js";
import { pathFromRoot } from "../files/repository-paths.js";

export interface OldFile {
  /** From the current folder. */
  readonly path: string;
  readonly text: string;
}

/** macOS can spell one name in two ways. */
const keyOf = (path: string): string => path.normalize("NFC");

/** How the working tree differs from the merge base. */
export class Changes {
  private readonly changed: readonly ChangedPath[];
  private readonly unchanged: Set<string>;

  private constructor(
    private readonly git: Git,
    readonly base: Base,
  ) {
    this.changed = git.changesSince(base.commit);
    this.unchanged = new Set(git.trackedPaths().map(keyOf));
    for (const { path } of this.changed) this.unchanged.delete(keyOf(path));
  }

  /** Throws a `GitError` that says what to do. */
  static async find(sources: BaseSources): Promise<Changes> {
    const git = Git.open();
    if (git) return new Changes(git, await findBase(git, sources));
    throw new GitError(
      "--changed needs a git repository, and this folder is in none; run it in a clone, or leave out --changed",
    );
  }

  /** A file that git does not track is not in the base, so it counts as changed. */
  readonly includes = (path: string): boolean => {
    const inside = pathFromRoot(this.git.root, path);
    if (inside === undefined) {
      throw new FileError(path, "it is outside this git repository; run --changed from its own");
    }
    // A folder on the way can be a submodule, which git tracks as a whole.
    const names = keyOf(inside).split("/");
    return !names.some((_, last) => this.unchanged.has(names.slice(0, last + 1).join("/")));
  };

  /** The repository's root, from the current folder. */
  get root(): string {
    return this.fromHere("") || ".";
  }

  /** The paths that differ, from the current folder. They include those of deleted files. */
  get paths(): string[] {
    return this.changed.map(({ path }) => this.fromHere(path));
  }

  /** What the base holds of the files that were changed or deleted. */
  oldFiles(isWanted: (path: string) => boolean): OldFile[] {
    const wanted = this.changed.flatMap(({ path, oldBlob }) =>
      oldBlob && isWanted(this.fromHere(path)) ? { path: this.fromHere(path), oldBlob } : [],
    );
    const blobs = this.git.readBlobs(wanted.map(({ oldBlob }) => oldBlob));
    return wanted.flatMap(({ path, oldBlob }) => {
      const bytes = blobs.get(oldBlob);
      return bytes ? { path, text: decode(bytes).text } : [];
    });
  }

  private fromHere(path: string): string {
    return relative(".", join(this.git.root, path));
  }
}
