import { sep } from "node:path";
import { MAX_FILE_BYTES } from "../../text/limits.js";
import { once } from "../../text/once.js";
import { ifReadable } from "../errors.js";
import type { Files } from "../files/files.js";
import { CACHE_FOLDER_NAME } from "../files/paths.js";

const NEVER_ENTERED = new Set([".git", "node_modules", CACHE_FOLDER_NAME]);

/** The files among which templates are searched. Nothing is listed or read until an engine asks. */
export class Repository {
  private readonly texts = new Map<string, string | undefined>();

  constructor(
    readonly files: Files,
    readonly root: string,
    /** This is false for a root such as the home folder, of which only the top level is listed. */
    private readonly entersFolders = true,
  ) {}

  /**
   * Lists the absolute path of every file and symbolic link, in the order of the names. Files that
   * git ignores or that the configuration excludes are listed too, since they still render rules.
   */
  readonly paths = once((): readonly string[] => {
    const paths: string[] = [];
    const visit = (folder: string): void => {
      const prefix = folder.endsWith(sep) ? folder : folder + sep;
      for (const { name, kind } of ifReadable(() => this.files.entriesIn(folder)) ?? []) {
        if (NEVER_ENTERED.has(name) || kind === "other") continue;
        if (kind !== "directory") paths.push(prefix + name);
        else if (this.entersFolders) visit(prefix + name);
      }
    };
    visit(this.root);
    return paths;
  });

  /** Reads a file once. Returns undefined if it is missing, unreadable, too large or no plain file. */
  read(path: string): string | undefined {
    if (!this.texts.has(path)) {
      const target = ifReadable(() => this.files.system.target(path));
      const isReadable = target?.kind === "file" && target.size <= MAX_FILE_BYTES;
      this.texts.set(path, isReadable ? this.files.readIfPossible(path) : undefined);
    }
    return this.texts.get(path);
  }
}
