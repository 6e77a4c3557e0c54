import { basename, join, resolve } from "node:path";
import * as disk from "../../io/disk.js";
import { FileError } from "../../io/file-error.js";
import { expandGlob } from "./glob.js";
import { CACHE_FOLDER_NAME } from "./paths.js";
import { isTemplatePath } from "../../containers/recognise.js";
import type { Configs } from "../config/config.js";
import { GitIgnores } from "./git-ignores.js";

export interface FoundFile {
  readonly path: string;
  /** True when the user gave this very path, and no directory or glob that led to it. */
  readonly isNamed: boolean;
  /** Only for a named file. Other excluded files are not listed at all. */
  readonly isExcluded: boolean;
  /** True for a file that was found only because its name is a template's, such as `a.tpl`. */
  readonly isFoundAsTemplate: boolean;
}

const RULE_FILE = /\.(?:ya?ml|rules?|alerts|promql)$/i;
const NEVER_ENTERED = [".git", "node_modules", CACHE_FOLDER_NAME];

/** Whether a search of its folder would look into this file. */
export const hasRuleFileName = (path: string): boolean =>
  RULE_FILE.test(path) || isTemplatePath(path);

/** Lists each file once, in the order of the arguments and by name within a directory. */
export async function findFiles(
  paths: readonly string[],
  configs: Configs,
  onError: (error: FileError) => void,
): Promise<FoundFile[]> {
  const files = new Map<string, FoundFile>();
  const walked = new Set<string>();

  const reportingErrors = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      onError(error);
    }
  };

  const isExcluded = (path: string, isDirectory: boolean): boolean =>
    configs.forFile(path).exclude.ignores(resolve(path), isDirectory);

  const add = (path: string, isNamed: boolean, isFoundAsTemplate = false): void => {
    if (!isNamed && isExcluded(path, false)) return;
    const identity = disk.identityOf(path);
    const known = files.get(identity);
    // A file goes by its own name rather than by that of a link to it.
    const keepsPath = known && (known.isNamed || disk.entryKind(known.path) !== "link");
    files.set(identity, {
      path: keepsPath ? known.path : path,
      isNamed: isNamed || known?.isNamed === true,
      isExcluded: (known?.isExcluded ?? true) && isNamed && isExcluded(path, false),
      isFoundAsTemplate: (known?.isFoundAsTemplate ?? true) && isFoundAsTemplate,
    });
  };

  const visit = (path: string, git: GitIgnores, wantedNames: RegExp): void => {
    // A link to a directory is not followed: it can loop, or lead out of the repository.
    if (disk.entryKind(path) === "directory") {
      if (NEVER_ENTERED.includes(basename(path)) || git.ignores(resolve(path), true)) return;
      if (!isExcluded(path, true)) walk(path, git);
    } else if (wantedNames.test(path) || isTemplatePath(path)) {
      if (!git.ignores(resolve(path), false) && disk.isFile(path))
        add(path, false, !wantedNames.test(path));
    }
  };

  const walk = (directory: string, git: GitIgnores): void => {
    if (walked.has(resolve(directory))) return;
    walked.add(resolve(directory));
    for (const name of disk.namesIn(directory)) {
      reportingErrors(() => {
        visit(join(directory, name), git, RULE_FILE);
      });
    }
  };

  const visitMatches = (pattern: string, matches: readonly string[]): void => {
    const base = globBase(pattern);
    const searchable = matches.filter((match) => isSearchable(base, match));
    if (searchable.length === 0) throw new FileError(pattern, "no file matches this pattern");
    const git = new GitIgnores(base);
    // A pattern with an extension, such as `*.txt`, overrides the usual extensions.
    const wantedNames = /\.[\w{},]+$/.test(pattern) ? /./ : RULE_FILE;
    for (const match of searchable) visit(match, git, wantedNames);
  };

  for (const path of paths) {
    const matches = disk.exists(path) ? undefined : await expandGlob(path, NEVER_ENTERED);
    reportingErrors(() => {
      if (matches) visitMatches(path, matches);
      else if (disk.isDirectory(path)) walk(path, new GitIgnores(resolve(path)));
      else add(path, true);
    });
  }
  return [...files.values()];
}

/** The directory that a pattern names before its first wildcard. */
const globBase = (pattern: string): string => resolve(pattern.replace(/[^/]*[*?[{(].*$/, ""));

function isSearchable(base: string, match: string): boolean {
  const names = resolve(match).slice(base.length).split(/[\\/]/);
  return !names.some((name) => NEVER_ENTERED.includes(name));
}
