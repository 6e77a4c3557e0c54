import { dirname, join, resolve } from "node:path";
import { entryKind, exists, readIfPossible } from "../../io/disk.js";
import { isBelow } from "./paths.js";
import { IgnoreRules } from "./ignore-rules.js";

/** What git would ignore, directory by directory. Paths are absolute. */
export class GitIgnores {
  private readonly byDirectory = new Map<string, IgnoreRules | "all">();

  /** `top` is where the search for files began. Outside a repository nothing above it counts. */
  constructor(private readonly top: string) {}

  ignores(path: string, isDirectory: boolean): boolean {
    const rules = this.rulesIn(dirname(path));
    return rules === "all" || rules.ignores(path, isDirectory);
  }

  private rulesIn(directory: string): IgnoreRules | "all" {
    let rules = this.byDirectory.get(directory);
    if (!rules) {
      rules = this.inheritedBy(directory);
      if (rules !== "all") rules = rules.with(directory, gitignoreOf(directory));
      this.byDirectory.set(directory, rules);
    }
    return rules;
  }

  private inheritedBy(directory: string): IgnoreRules | "all" {
    // Git does not look into an ignored directory, but whoever names one wants what is in it.
    if (isBelow(this.top, directory) && this.ignores(directory, true)) return "all";
    if (isRepository(directory))
      return IgnoreRules.NONE.with(directory, linesOf(excludeFileOf(directory)));
    const inherits =
      isBelow(this.top, directory) ||
      isBelow(process.cwd(), directory) ||
      isBelowRepository(directory);
    if (!inherits || this.ignores(directory, true)) return IgnoreRules.NONE;
    const rules = this.rulesIn(dirname(directory));
    return rules === "all" ? rules : rules.inside(directory);
  }
}

const isRepository = (directory: string): boolean => exists(join(directory, ".git"));

function isBelowRepository(directory: string): boolean {
  const parent = dirname(directory);
  return parent !== directory && (isRepository(parent) || isBelowRepository(parent));
}

/** In a worktree or a submodule, `.git` is a file that says where the real directory is. */
function excludeFileOf(repository: string): string {
  const link = /^gitdir: (.+)/.exec(readIfPossible(join(repository, ".git")) ?? "")?.[1];
  const gitDirectory = resolve(repository, link ?? ".git");
  const commonDirectory = readIfPossible(join(gitDirectory, "commondir"))?.trim() ?? ".";
  return resolve(gitDirectory, commonDirectory, "info/exclude");
}

/** Git does not follow a `.gitignore` that is a symbolic link. */
function gitignoreOf(directory: string): string[] {
  const path = join(directory, ".gitignore");
  return exists(path) && entryKind(path) === "file" ? linesOf(path) : [];
}

/** Like git, this goes on without a file that cannot be read. */
const linesOf = (path: string): string[] => readIfPossible(path)?.split(/\r?\n/) ?? [];
