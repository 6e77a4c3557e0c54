import ignore, { type Ignore } from "ignore";
import { dirname, join, relative } from "node:path";
import type { Files } from "./files.js";
import { withSlashes } from "./paths.js";

/** One line of a `.gitattributes` file that sets or unsets `linguist-generated`. */
interface Marking {
  readonly folder: string;
  readonly pattern: Ignore;
  readonly isGenerated: boolean;
}

/** A line is a pattern, which may be in double quotes, followed by its attributes. */
const LINE = /^\s*(?:"(.*?)"|([^\s#!]\S*))\s+(.*)/;
const ATTRIBUTE = /^[-!]?linguist-generated(?:=|$)/;
const UNSET = /^[-!]|=false$/;

/** Tells which files the `.gitattributes` of a repository mark as `linguist-generated`. */
export class GitAttributes {
  private readonly byFolder = new Map<string, readonly Marking[]>();

  constructor(private readonly files: Files) {}

  /** As in git, the last matching line of the deepest `.gitattributes` decides. */
  marksAsGenerated(path: string): boolean {
    const absolute = this.files.absolute(path);
    const marking = this.markingsFor(dirname(absolute)).findLast(({ folder, pattern }) =>
      pattern.ignores(withSlashes(relative(folder, absolute))),
    );
    return marking?.isGenerated ?? false;
  }

  private markingsFor(folder: string): readonly Marking[] {
    let markings = this.byFolder.get(folder);
    if (!markings) {
      const parent = dirname(folder);
      const isTop = parent === folder || this.files.exists(join(folder, ".git"));
      markings = [...(isTop ? [] : this.markingsFor(parent)), ...this.readMarkingsIn(folder)];
      this.byFolder.set(folder, markings);
    }
    return markings;
  }

  private readMarkingsIn(folder: string): Marking[] {
    const { files } = this;
    const path = join(folder, ".gitattributes");
    const text = files.exists(path) && files.isFile(path) ? files.readIfPossible(path) : undefined;
    return (text?.split("\n") ?? []).flatMap((line) => {
      const [, quoted, bare = "", attributes = ""] = LINE.exec(line) ?? [];
      const attribute = attributes.split(/\s+/).findLast((each) => ATTRIBUTE.test(each));
      if (attribute === undefined) return [];
      return { folder, pattern: compile(quoted ?? bare), isGenerated: !UNSET.test(attribute) };
    });
  }
}

/** Unlike in `.gitignore`, a pattern that matches a folder does not apply to the files in it. */
function compile(pattern: string): Ignore {
  const exceptFolders = "!*/";
  return ignore({ ignorecase: false, allowRelativePaths: true }).add([pattern, exceptFolders]);
}
