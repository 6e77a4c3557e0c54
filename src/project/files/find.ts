import { basename, dirname, join } from "node:path";
import { isTemplatePath } from "../../containers/recognise.js";
import { FileError, orFileError } from "../errors.js";
import type { EntryKind } from "./file-system.js";
import type { Files } from "./files.js";
import { GitIgnores } from "./git-ignores.js";
import { expandGlob } from "./glob.js";
import type { PassedOver } from "./passed-over.js";
import { NEVER_ENTERED } from "./paths.js";

export interface FoundFile {
  readonly path: string;
  /** This is true when the user gave this very path, and not a folder or a glob that leads to it. */
  readonly isNamed: boolean;
  /** This is true for a named file that `exclude` matches. Other excluded files are not listed. */
  readonly isExcluded: boolean;
  /** This is true for a file that was found only by a template's extension, such as `a.tpl`. */
  readonly isFoundAsTemplate: boolean;
}

const RULE_FILE = /\.(?:ya?ml|rules?|alerts|promql)$/i;

/** Tells whether a file has one of the extensions that the search of a folder looks at. */
export const hasRuleFileName = (path: string): boolean =>
  RULE_FILE.test(path) || isTemplatePath(path);

/** Turns the paths of a command line, which are files, folders and globs, into a list of files. */
export class FileFinder {
  private readonly found = new Map<string, FoundFile>();
  private readonly walked = new Set<string>();
  private readonly realFolders = new Map<string, string>();

  constructor(
    private readonly files: Files,
    /** This callback applies the configuration's `exclude`, and can throw a `FileError`. */
    private readonly isExcluded: (path: string, isDirectory: boolean) => boolean,
    private readonly onError: (error: FileError) => void,
    private readonly passedOver?: PassedOver,
  ) {}

  /** Lists each file once, in the order of `paths` and by name within a folder. */
  async find(paths: readonly string[]): Promise<FoundFile[]> {
    const { files } = this;
    for (const path of paths) {
      const matches = files.exists(path) ? undefined : await expandGlob(files, path, NEVER_ENTERED);
      this.reportingErrors(() => {
        if (matches) this.visitMatches(path, matches);
        else if (files.system.target(path).kind !== "directory") this.add(path, undefined, true);
        else this.walk(path, new GitIgnores(files, files.absolute(path)));
      });
    }
    return [...this.found.values()];
  }

  /** Lists the files below one folder, as `find` does. */
  findBelow(folder: string): FoundFile[] {
    this.reportingErrors(() => {
      this.walk(folder, new GitIgnores(this.files, this.files.absolute(folder)));
    });
    return [...this.found.values()];
  }

  private visitMatches(pattern: string, matches: readonly string[]): void {
    const { files } = this;
    const folderBeforeWildcard = files.absolute(pattern.replace(/[^/]*[*?[{(].*$/, ""));
    const searchable = matches.filter((match) => {
      const names = files.absolute(match).slice(folderBeforeWildcard.length).split(/[\\/]/);
      return !names.some((name) => NEVER_ENTERED.includes(name));
    });
    if (searchable.length === 0) throw new FileError(pattern, "no file matches this pattern");
    const git = new GitIgnores(files, folderBeforeWildcard);
    // A pattern with an extension, such as `*.txt`, overrides the usual extensions.
    const wantedNames = /\.[\w{},]+$/.test(pattern) ? /./ : RULE_FILE;
    for (const match of searchable)
      this.visit(match, files.system.entryKind(match), git, wantedNames);
  }

  private walk(folder: string, git: GitIgnores): void {
    if (this.walked.has(this.files.absolute(folder))) return;
    this.walked.add(this.files.absolute(folder));
    // `join` would put the folder's path in normal form again for each entry, which is slow.
    const prefix = join(folder, "_").slice(0, -1);
    for (const { name, kind } of this.files.entriesIn(folder)) {
      this.reportingErrors(() => {
        this.visit(prefix + name, kind, git, RULE_FILE);
      });
    }
  }

  private visit(
    path: string,
    kind: EntryKind | undefined,
    git: GitIgnores,
    wantedNames: RegExp,
  ): void {
    const { files } = this;
    // A link to a folder is not followed: it can loop, or lead out of the repository.
    if (kind === "directory") {
      if (NEVER_ENTERED.includes(basename(path)) || git.ignores(files.absolute(path), true)) return;
      if (this.isExcluded(path, true)) this.passedOver?.addExcludedFolder(path, git);
      else this.walk(path, git);
    } else if (wantedNames.test(path) || isTemplatePath(path)) {
      if (git.ignores(files.absolute(path), false)) return;
      if (kind !== "file" && !files.isFile(path)) return;
      if (this.isExcluded(path, false)) this.passedOver?.addFile(path, true);
      else this.add(path, kind, false, !wantedNames.test(path));
    } else if (kind === "file") {
      this.passedOver?.addFile(path, false, git);
    }
  }

  /** `kind` is known for a file from the listing of its folder, which saves asking for it again. */
  private add(
    path: string,
    kind: EntryKind | undefined,
    isNamed: boolean,
    isFoundAsTemplate = false,
  ): void {
    const identity = kind === "file" ? this.identityOfPlainFile(path) : this.files.identityOf(path);
    const known = this.found.get(identity);
    // A file that is found twice is listed under its own name, and not under that of a link to it.
    const keepsPath =
      known && (known.isNamed || this.files.system.entryKind(known.path) !== "link");
    this.found.set(identity, {
      path: keepsPath ? known.path : path,
      isNamed: isNamed || known?.isNamed === true,
      isExcluded: (known?.isExcluded ?? true) && isNamed && this.isExcluded(path, false),
      isFoundAsTemplate: (known?.isFoundAsTemplate ?? true) && isFoundAsTemplate,
    });
  }

  /** A file that is no link has the real path of its folder, which is resolved only once. */
  private identityOfPlainFile(path: string): string {
    const folder = dirname(path);
    const realFolder = this.realFolders.get(folder) ?? this.files.system.realPath(folder);
    this.realFolders.set(folder, realFolder);
    return join(realFolder, basename(path));
  }

  private reportingErrors(action: () => void): void {
    const error = orFileError(action);
    if (error) this.onError(error);
  }
}
