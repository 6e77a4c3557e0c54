import { join } from "node:path";
import type { Comment } from "../io/hosts/pull-request.js";
import { findRepositoryRoot, pathFromRoot } from "../project/files/repository-paths.js";
import type { Git } from "../project/history/git.js";
import { digestOf } from "../project/lint/host-entries.js";
import type { Report } from "../project/lint/report.js";

/** Limits which comments a run may change, since another CI job may lint other folders. */
export interface Scope {
  readonly summaryKey: string;
  readonly covers: (comment: Comment) => boolean;
}

/** A run may retire comments only in the folders it was given, the files it read, and deleted files. */
export function scopeOf(report: Report, givenPaths: readonly string[], git?: Git): Scope {
  const { files } = report;
  const root = git?.root ?? findRepositoryRoot(files) ?? files.realPathOf(".");
  const fromRoot = (list: readonly string[]): string[] =>
    list.flatMap((path) => pathFromRoot(files, root, path) ?? []);
  const folders = fromRoot(
    givenPaths.filter((path) => files.exists(path) && !files.isFile(path)),
  ).sort();
  const linted = new Set(fromRoot(report.paths));
  const skipped = new Set(git?.skippedPaths());
  // Two jobs can both run `lint .` in different sparse checkouts, and each needs its own summary.
  const patterns = git?.sparsePatterns() ?? [];
  return {
    summaryKey: digestOf([...(folders.length > 0 ? folders : fromRoot(["."])), ...patterns]),
    covers({ path, isOutdated }) {
      if (path === undefined || linted.has(path)) return true;
      if (files.exists(join(root, path)))
        return folders.some((folder) => folder === "" || path.startsWith(`${folder}/`));
      // An absent file is deleted or outside a sparse checkout. Deleting it outdates its comments.
      return git ? !skipped.has(path) : isOutdated;
    },
  };
}
