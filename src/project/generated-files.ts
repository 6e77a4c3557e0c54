import { isGenerated, isRenderedByHelm } from "../containers/recognise.js";
import type { Files } from "./files/files.js";
import { GitAttributes } from "./files/git-attributes.js";

/** Tells which files a program writes. Formatting such a file would be undone, or break a test. */
export class GeneratedFiles {
  private readonly attributes: GitAttributes;

  constructor(files: Files) {
    this.attributes = new GitAttributes(files);
  }

  includes(path: string, text: string): boolean {
    return isGenerated(text) || isRenderedByHelm(text) || this.attributes.marksAsGenerated(path);
  }
}
