import { deserialize, serialize } from "node:v8";
import type { CacheStore } from "../project/cache.js";
import { ifReadable } from "../project/errors.js";
import { CACHE_FOLDER_NAME } from "../project/files/paths.js";
import { CacheFolder } from "./cache-folder.js";
import { DISK } from "./disk.js";

/** Opens the folder of `--cache`, if it is safe to use. `build` is a digest of rulefmt's own code. */
export function openCacheStore(build: string): CacheStore | undefined {
  const chosen = process.env.RULEFMT_CACHE_DIR;
  // A symbolic link that came with the repository could lead anywhere.
  if (!chosen && ifReadable(() => DISK.entryKind(CACHE_FOLDER_NAME)) === "link") return undefined;
  const folder = new CacheFolder(chosen || CACHE_FOLDER_NAME);
  folder.create();
  // An entry is valid only for this build, on this version of Node, and in this working folder.
  const fullKey = (key: string): string =>
    JSON.stringify([build, process.version, process.cwd(), key]);
  return {
    load(key): unknown {
      const saved = folder.read(fullKey(key));
      return saved && deserialize(saved);
    },
    save(key, value) {
      folder.write(fullKey(key), () => serialize(value));
    },
  };
}
