import { basename, dirname, join, relative } from "node:path";
import type { Files } from "./files.js";
import { isBelow, withSlashes } from "./paths.js";

/** Returns the nearest folder with a `.git`, from `folder` upwards. This needs no `git` command. */
export function findRepositoryRoot(
  files: Files,
  folder = files.realPathOf("."),
): string | undefined {
  if (files.exists(join(folder, ".git"))) return folder;
  const parent = dirname(folder);
  return parent === folder ? undefined : findRepositoryRoot(files, parent);
}

/**
 * Spells a path as git and the code hosts do: from the root, with slashes, and with the symbolic
 * links that stay inside resolved. Returns "" for the root, and undefined for a path outside it.
 */
export function pathFromRoot(files: Files, root: string, path: string): string | undefined {
  const inRealFolder = join(files.realPathOf(dirname(path)), basename(path));
  const spellings = [files.realPathOf(path), inRealFolder, files.absolute(path)];
  const inside = spellings.find((each) => each === root || isBelow(root, each));
  return inside === undefined ? undefined : withSlashes(relative(root, inside));
}
