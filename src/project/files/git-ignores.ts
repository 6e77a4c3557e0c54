import { dirname, join, resolve } from "node:path";
import type { Files } from "./files.js";
import { IgnoreRules } from "./ignore-rules.js";
import { isBelow } from "./paths.js";
import { findRepositoryRoot } from "./repository-paths.js";

/** Tells which absolute paths git would ignore, by `.gitignore` files and `.git/info/exclude`. */
export class GitIgnores {
  /** The value is "all" for a folder that is itself ignored, and so is everything in it. */
  private readonly byFolder = new Map<string, IgnoreRules | "all">();

  /** The search for files starts at `top`. Outside a repository, no `.gitignore` above it counts. */
  constructor(
    private readonly files: Files,
    private readonly top: string,
  ) {}

  ignores(path: string, isDirectory: boolean): boolean {
    const rules = this.rulesIn(dirname(path));
    return rules === "all" || rules.ignores(path, isDirectory);
  }

  private rulesIn(folder: string): IgnoreRules | "all" {
    let rules = this.byFolder.get(folder);
    if (!rules) {
      rules = this.inheritedBy(folder);
      if (rules !== "all") rules = rules.with(folder, this.gitignoreOf(folder));
      this.byFolder.set(folder, rules);
    }
    return rules;
  }

  private inheritedBy(folder: string): IgnoreRules | "all" {
    const { files, top } = this;
    // Git does not enter an ignored folder, but a user who names that folder wants its files.
    if (isBelow(top, folder) && this.ignores(folder, true)) return "all";
    if (files.exists(join(folder, ".git")))
      return IgnoreRules.NONE.with(folder, this.linesOf(this.excludeFileOf(folder)));
    const inherits =
      isBelow(top, folder) ||
      isBelow(files.system.currentFolder, folder) ||
      findRepositoryRoot(files, folder) !== undefined;
    if (!inherits || this.ignores(folder, true)) return IgnoreRules.NONE;
    const rules = this.rulesIn(dirname(folder));
    return rules === "all" ? rules : rules.inside(folder);
  }

  /** In a worktree or a submodule, `.git` is a file that says where git's real folder is. */
  private excludeFileOf(repository: string): string {
    const [, link = ".git"] =
      /^gitdir: (.+)/.exec(this.linesOf(join(repository, ".git"))[0] ?? "") ?? [];
    const gitFolder = resolve(repository, link);
    const commonFolder = this.files.readIfPossible(join(gitFolder, "commondir"))?.trim() ?? ".";
    return resolve(gitFolder, commonFolder, "info/exclude");
  }

  /** Git does not follow a `.gitignore` that is a symbolic link. */
  private gitignoreOf(folder: string): string[] {
    const path = join(folder, ".gitignore");
    const isPlainFile = this.files.exists(path) && this.files.system.entryKind(path) === "file";
    return isPlainFile ? this.linesOf(path) : [];
  }

  /** A file that cannot be read counts as empty, as it does for git. */
  private linesOf(path: string): string[] {
    return this.files.readIfPossible(path)?.split(/\r?\n/) ?? [];
  }
}
