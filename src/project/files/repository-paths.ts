import { basename, dirname, join, relative, resolve } from "node:path";
import { exists, realPathOf } from "../../io/disk.js";
import { isBelow, withSlashes } from "./paths.js";

/** The root of the repository that holds the current folder. This needs no `git` command. */
export function findRepositoryRoot(directory = realPathOf(".")): string | undefined {
  if (exists(join(directory, ".git"))) return directory;
  const parent = dirname(directory);
  return parent === directory ? undefined : findRepositoryRoot(parent);
}

/**
 * A path as git and the code hosts spell it: from the root, with slashes, and past symbolic links
 * that stay inside. The root itself is "", and a path outside it has no such spelling.
 */
export function pathFromRoot(root: string, path: string): string | undefined {
  const spellings = [realPathOf(path), join(realPathOf(dirname(path)), basename(path))];
  const inside = [...spellings, resolve(path)].find((each) => each === root || isBelow(root, each));
  return inside === undefined ? undefined : withSlashes(relative(root, inside));
}
