import { basename } from "node:path";
import { mayHoldYamlRules } from "../../containers/recognise.js";
import { ifReadable } from "../errors.js";
import type { Files } from "../files/files.js";
import { FileFinder } from "../files/find.js";
import { findRepositoryRoot } from "../files/repository-paths.js";

/** Finds rule files by name anywhere in the repository, for a suite that has their path wrong. */
export class Namesakes {
  private paths: readonly string[] | undefined;

  constructor(private readonly files: Files) {}

  /** Returns the rule files with the same name as this path, as seen from the current folder. */
  of(missingPath: string): string[] {
    const { files } = this;
    const name = basename(missingPath);
    this.paths ??= this.listRepository();
    return this.paths
      .filter((path) => basename(path) === name)
      .filter((path) => ifReadable(() => files.readIf(path, mayHoldYamlRules)))
      .map((path) => files.relative(path));
  }

  private listRepository(): string[] {
    const excludesNothing = (): boolean => false;
    const ignoreError = (): undefined => undefined;
    const finder = new FileFinder(this.files, excludesNothing, ignoreError);
    return finder.findBelow(findRepositoryRoot(this.files) ?? ".").map(({ path }) => path);
  }
}
