import { isAbsolute, relative, sep } from "node:path";

/** Patterns and reports spell a path with slashes on every system. */
export const withSlashes = (path: string): string => path.replaceAll(sep, "/");

export function isBelow(directory: string, path: string): boolean {
  const inside = relative(directory, path);
  return inside !== "" && inside.split(sep)[0] !== ".." && !isAbsolute(inside);
}

/** `--cache` keeps its entries in a folder of this name, in the current folder. */
export const CACHE_FOLDER_NAME = ".rulefmt-cache";

/** No search for files enters a folder with one of these names. */
export const NEVER_ENTERED = [".git", "node_modules", CACHE_FOLDER_NAME];
