import type { DiffLine, FileDiff, Hunk, Place } from "../io/hosts/pull-request.js";
import { BOM, LINE_BREAK } from "../text/lines.js";

/** Replaces the lines `firstLine` to `lastLine` of the linted file, counted from 1, with `lines`. */
export interface Replacement {
  readonly firstLine: number;
  readonly lastLine: number;
  readonly lines: readonly string[];
}

/** A hunk of the host's diff, with the line of the linted file at which the hunk was found. */
interface FoundHunk {
  readonly hunk: Hunk;
  readonly start: number;
}

const bare = (line: string): string => line.replace(BOM, "").replace(/\r$/, "");

/**
 * Finds the lines of a linted file in the host's diff. Their numbers can differ, because CI often
 * checks out the merge of a pull request, in which the base has added or removed lines.
 */
export class DiffMap {
  private readonly lines: readonly string[];
  private readonly found: FoundHunk[] = [];

  constructor(
    private readonly file: FileDiff,
    text: string,
  ) {
    this.lines = text.split(LINE_BREAK).map(bare);
    let shift = 0;
    for (const hunk of file.hunks) {
      for (const part of this.findParts(hunk, shift)) {
        this.found.push(part);
        shift = part.start - (part.hunk[0]?.number ?? 0);
      }
    }
  }

  /** Returns the place in the host's diff of the first added line among these lines of the file. */
  firstAddedLine(firstLine: number, lastLine: number): Place | undefined {
    for (const { hunk, start } of this.found) {
      const touched = hunk.slice(Math.max(0, firstLine - start), Math.max(0, lastLine - start + 1));
      const added = touched.find(({ isAdded }) => isAdded);
      if (added) return { file: this.file, firstLine: added.number, lastLine: added.number };
    }
    return undefined;
  }

  /** Returns the place of all the lines that a suggestion replaces, if one hunk holds them all. */
  allLines({ firstLine, lastLine }: Replacement): Place | undefined {
    for (const { hunk, start } of this.found) {
      const [first, last] = [hunk[firstLine - start], hunk[lastLine - start]];
      if (first && last?.isAdded)
        return { file: this.file, firstLine: first.number, lastLine: last.number };
    }
    return undefined;
  }

  /** Finds a hunk in the file, or only its added lines if the base has changed its context lines. */
  private findParts(hunk: Hunk, shift: number): FoundHunk[] {
    const whole = this.findNearest(hunk, shift);
    if (whole) return [whole];
    return addedRuns(hunk).flatMap((run) => {
      const starts = this.startsOf(run);
      const [start] = starts.length === 1 ? starts : [];
      return start === undefined ? [] : { hunk: run, start };
    });
  }

  private findNearest(hunk: Hunk, shift: number): FoundHunk | undefined {
    const expected = (hunk[0]?.number ?? 0) + shift;
    if (this.standsAt(hunk, expected)) return { hunk, start: expected };
    const distance = (start: number): number => Math.abs(start - expected);
    const [start] = this.startsOf(hunk).sort((a, b) => distance(a) - distance(b));
    return start === undefined ? undefined : { hunk, start };
  }

  private startsOf(hunk: Hunk): number[] {
    return this.lines.map((_, index) => index + 1).filter((start) => this.standsAt(hunk, start));
  }

  private standsAt(hunk: Hunk, start: number): boolean {
    return hunk.every(({ text }, index) => this.lines[start - 1 + index] === bare(text));
  }
}

function addedRuns(hunk: Hunk): Hunk[] {
  const runs: DiffLine[][] = [];
  for (const [index, line] of hunk.entries()) {
    if (!line.isAdded) continue;
    if (hunk[index - 1]?.isAdded) runs.at(-1)?.push(line);
    else runs.push([line]);
  }
  return runs;
}

/** Returns the smallest replacement of whole lines that turns `text` into `fixed`. */
export function replacementBetween(text: string, fixed: string): Replacement | undefined {
  if (text === fixed) return undefined;
  const [before, after] = [text.split(LINE_BREAK), fixed.split(LINE_BREAK)];
  // Each side keeps at least one line, since a review comment must be attached to a line.
  const spare = Math.min(before.length, after.length) - 1;
  let same = 0;
  while (same < spare && before[same] === after[same]) same++;
  let sameAtEnd = 0;
  while (same + sameAtEnd < spare && before.at(-1 - sameAtEnd) === after.at(-1 - sameAtEnd))
    sameAtEnd++;
  return {
    firstLine: same + 1,
    lastLine: before.length - sameAtEnd,
    lines: after.slice(same, after.length - sameAtEnd),
  };
}
