import { CacheFolder } from "../../io/cache-folder.js";
import { observe } from "../../io/observe.js";
import { CACHE_FOLDER_NAME } from "../../project/files/paths.js";

/** Where `--cache` keeps its entries. A link that came with a repository could lead anywhere. */
export function findCacheFolder(): CacheFolder | undefined {
  const chosen = process.env.RULEFMT_CACHE_DIR;
  if (chosen) return new CacheFolder(chosen);
  try {
    const isLink = observe("entry", CACHE_FOLDER_NAME) === "link";
    return isLink ? undefined : new CacheFolder(CACHE_FOLDER_NAME);
  } catch {
    return undefined;
  }
}

/** An entry holds only for this very code, on this version of Node, and in this folder. */
export const keyFor = (build: string, subject: unknown): string =>
  JSON.stringify([build, process.version, process.cwd(), subject]);
