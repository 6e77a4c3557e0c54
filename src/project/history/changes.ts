import { join } from "node:path";
import { once } from "../../text/once.js";
import { FileError } from "../errors.js";
import { decode } from "../files/encoding.js";
import type { Files } from "../files/files.js";
import { pathFromRoot } from "../files/repository-paths.js";
import type { Base } from "./base.js";
import type { ChangedPath, Git } from "./git.js";

/** macOS can store an accented name in another Unicode form than git lists it in. */
const normalised = (path: string): string => path.normalize("NFC");

/** The two versions of a changed file. A text is undefined where the file does not exist. */
export interface Versions {
  readonly path: string;
  readonly oldText: string | undefined;
  readonly newText: string | undefined;
}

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

  /** Lists the tracked files that a sparse checkout leaves off the disk. */
  readonly notCheckedOut = once((): ReadonlySet<string> => {
    const skipped = this.git.skippedPaths().map((path) => this.fromCurrentFolder(path));
    return new Set(skipped.filter((path) => !this.files.exists(path)));
  });

  /**
   * Reads both versions of each wanted file that is tracked and differs. A file outside a sparse
   * checkout is read from git. `unavailable` lists the files of which git cannot supply a version.
   */
  readVersions(isWanted: (path: string) => boolean): {
    versions: Versions[];
    unavailable: string[];
  } {
    const wanted = this.changed.flatMap(({ path: fromRoot, oldBlob, newBlob }) => {
      const path = this.fromCurrentFolder(fromRoot);
      if (!isWanted(path)) return [];
      return { path, oldBlob, newBlob: this.files.exists(path) ? undefined : newBlob };
    });
    const blobs = this.git.readBlobs(
      wanted.flatMap(({ oldBlob, newBlob }) => [oldBlob ?? [], newBlob ?? []].flat()),
    );
    const textOf = (blob: string | undefined): string | undefined => {
      const bytes = blobs.get(blob ?? "");
      return bytes && decode(bytes).text;
    };
    const versions: Versions[] = [];
    const unavailable: string[] = [];
    for (const { path, oldBlob, newBlob } of wanted) {
      const lacksNew = newBlob !== undefined && !blobs.has(newBlob);
      if (lacksNew || (oldBlob !== undefined && !blobs.has(oldBlob))) unavailable.push(path);
      // Without the new version, the rules of the old version would seem to have been removed.
      if (lacksNew) continue;
      const newText = textOf(newBlob) ?? this.files.readIfPossible(path);
      versions.push({ path, oldText: textOf(oldBlob), newText });
    }
    return { versions, unavailable };
  }

  private fromCurrentFolder(pathFromGit: string): string {
    return this.files.relative(join(this.git.root, pathFromGit));
  }
}
