import { FileError } from "../errors.js";

/** Read-only access to a git repository. A method that fails throws a `GitError`. */
export interface Git {
  /** This is the real, absolute path of the working tree. */
  readonly root: string;
  /** Returns the id of the commit that a ref names, or undefined if it names none. */
  commitOf(ref: string): string | undefined;
  /** Takes the ids of commits. Several `heads` count as if they were merged. */
  mergeBase(base: string, heads: readonly string[]): string | undefined;
  /** Lists the ids of a commit's parents, even if a shallow clone lacks those commits. */
  parentsOf(commit: string): string[];
  isShallow(): boolean;
  /** Lists the names of the remotes, with `origin` first. */
  remotes(): string[];
  /** Returns the ref to which `HEAD` or a remote's `HEAD` points. */
  targetOf(head: "HEAD" | `refs/${string}`): string | undefined;
  /** Lists the tracked files. A submodule is listed as a single path. */
  trackedPaths(): string[];
  /** Lists the tracked files that git does not look for on disk, as those outside a sparse checkout. */
  skippedPaths(): string[];
  /** Lists the folders or patterns of a sparse checkout. A full checkout has none. */
  sparsePatterns(): string[];
  /** Lists committed and uncommitted changes. A renamed file is listed under both its names. */
  changesSince(commit: string): ChangedPath[];
  /** Returns blobs by their ids, except those that a partial clone lacks or that are too large. */
  readBlobs(ids: readonly string[]): Map<string, Buffer>;
}

/** A tracked path that differs between a commit and the working tree. */
export interface ChangedPath {
  /** The path starts at the repository's root, and is written with slashes. */
  readonly path: string;
  /** This is the id of the file's content in the commit, if the commit has a regular file there. */
  readonly oldBlob: string | undefined;
  /** This is the id of the file's present content, if that content is staged or committed. */
  readonly newBlob: string | undefined;
}

/** Git cannot say what changed. This error ends the run. */
export class GitError extends FileError {
  constructor(message: string) {
    super("rulefmt", message);
  }
}
