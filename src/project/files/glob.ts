import type { readdirSync } from "node:fs";
import { isAbsolute } from "node:path";
import { observe } from "../../io/observe.js";

/** This is all that the search asks of the disk, since it follows no link. */
const listEntries = (directory: string): unknown => observe("entries", directory);

/** The files and directories that match, or nothing if the text is a plain path. */
export async function expandGlob(
  pattern: string,
  skippedNames: readonly string[],
): Promise<string[] | undefined> {
  const { globSync, isDynamicPattern } = await import("tinyglobby");
  if (!isDynamicPattern(pattern)) return undefined;
  return globSync(pattern, {
    absolute: isAbsolute(pattern),
    fs: { readdirSync: listEntries as typeof readdirSync },
    dot: true,
    onlyFiles: false,
    expandDirectories: false,
    followSymbolicLinks: false,
    ignore: skippedNames.map((name) => `**/${name}/**`),
  }).sort();
}
