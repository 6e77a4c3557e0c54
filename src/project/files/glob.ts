import { isAbsolute } from "node:path";
import { ifReadable } from "../errors.js";
import type { Files } from "./files.js";

/** Returns the files and folders that match, or undefined if `pattern` has no wildcard. */
export async function expandGlob(
  files: Files,
  pattern: string,
  skippedNames: readonly string[],
): Promise<string[] | undefined> {
  // eslint-disable-next-line no-restricted-syntax -- The search below reads only through `files`.
  const { globSync, isDynamicPattern } = await import("tinyglobby");
  if (!isDynamicPattern(pattern)) return undefined;
  // The search follows no link, so listing folders is its only use of the file system.
  const readdirSync = (folder: string): unknown[] =>
    (ifReadable(() => files.system.list(folder)) ?? []).map(({ name, kind }) => ({
      name,
      isFile: () => kind === "file",
      isDirectory: () => kind === "directory",
      isSymbolicLink: () => kind === "link",
    }));
  return globSync(pattern, {
    cwd: files.system.currentFolder,
    absolute: isAbsolute(pattern),
    fs: { readdirSync: readdirSync as never },
    dot: true,
    onlyFiles: false,
    expandDirectories: false,
    followSymbolicLinks: false,
    ignore: skippedNames.map((name) => `**/${name}/**`),
  }).sort();
}
