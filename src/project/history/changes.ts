import { join } from "node:path";
import { FileError } from "../errors.js";
import { decode } from "../files/encoding.js";
import type { Files } from "../files/files.js";
import { pathFromRoot } from "../files/repository-paths.js";
import type { Base } from "./base.js";
import type { ChangedPath, Git } from "./git.js";

/** macOS can store an accented name in another Unicode form than git lists it in. */
const normalised = (path: string): string => path.normalize("NFC");

/** Tells how the working tree differs from the merge base. Its paths start at the current folder. */
export class Changes {
  private readonly changed: readonly ChangedPath[];
  private readonly unchanged: Set<string>;

  constructor(
    private readonly files: Files,
    private readonly git: Git,
    readonly base: Base,
  ) {
    this.changed = git.changesSince(base.commit);
    this.unchanged = new Set(git.trackedPaths().map(normalised));
    for (const { path } of this.changed) this.unchanged.delete(normalised(path));
  }

  /** A file that git does not track is not in the base, so it counts as changed. */
  readonly includes = (path: string): boolean => {
    const inside = pathFromRoot(this.files, this.git.root, path);
    if (inside === undefined)
      throw new FileError(path, "it is outside this git repository; run --changed from its own");
    // A folder on the way can be a submodule, which git tracks as a whole.
    const names = normalised(inside).split("/");
    return !names.some((_, last) => this.unchanged.has(names.slice(0, last + 1).join("/")));
  };

  get repositoryRoot(): string {
    return this.fromCurrentFolder("") || ".";
  }

  /** These are the tracked paths that differ, including the paths of deleted files. */
  get paths(): string[] {
    return this.changed.map(({ path }) => this.fromCurrentFolder(path));
  }

  /** Returns the text that each wanted file had in the base, before it was changed or deleted. */
  oldFiles(isWanted: (path: string) => boolean): { path: string; text: string }[] {
    const wanted = this.changed.flatMap(({ path: fromRoot, oldBlob }) => {
      const path = this.fromCurrentFolder(fromRoot);
      return oldBlob && isWanted(path) ? { path, oldBlob } : [];
    });
    const blobs = this.git.readBlobs(wanted.map(({ oldBlob }) => oldBlob));
    return wanted.flatMap(({ path, oldBlob }) => {
      const bytes = blobs.get(oldBlob);
      return bytes ? { path, text: decode(bytes).text } : [];
    });
  }

  private fromCurrentFolder(pathFromGit: string): string {
    return this.files.relative(join(this.git.root, pathFromGit));
  }
}
