import { FILE_HEADERS_ONLY, formatPatch, structuredPatch, type StructuredPatchHunk } from "diff";
import { stdout } from "../io/streams.js";
import { printable } from "../text/printable.js";
import { colorsFor } from "./terminal.js";

/** Diffing takes quadratic time. Beyond this many changed lines, one hunk replaces the whole file. */
const MAX_CHANGED_LINES = 4000;

/** Returns a unified diff that `patch -p0` can apply. */
export function renderDiff(
  oldPath: string,
  newPath: string,
  before: string,
  after: string,
): string {
  const options = { context: 3, maxEditLength: MAX_CHANGED_LINES };
  const patch = structuredPatch(oldPath, newPath, before, after, undefined, undefined, options) ?? {
    oldFileName: oldPath,
    newFileName: newPath,
    oldHeader: undefined,
    newHeader: undefined,
    hunks: [replacingHunk(before, after)],
  };
  const text = formatPatch(patch, FILE_HEADERS_ONLY);
  return stdout.isTTY ? colorDiff(text) : text;
}

function replacingHunk(before: string, after: string): StructuredPatchHunk {
  const linesOf = (text: string): string[] =>
    text === "" ? [] : text.replace(/\n$/, "").split("\n");
  const marked = (text: string, mark: string): string[] => [
    ...linesOf(text).map((line) => mark + line),
    ...(text === "" || text.endsWith("\n") ? [] : ["\\ No newline at end of file"]),
  ];
  const sizes = { oldLines: linesOf(before).length, newLines: linesOf(after).length };
  return {
    oldStart: 1,
    newStart: 1,
    ...sizes,
    lines: [...marked(before, "-"), ...marked(after, "+")],
  };
}

function colorDiff(diff: string): string {
  const { red, green, cyan } = colorsFor(stdout);
  const paint: Record<string, (text: string) => string> = { "-": red, "+": green, "@": cyan };
  return diff
    .split(/\r?\n/)
    .map((line) => (paint[line.charAt(0)] ?? String)(line.split("\t").map(printable).join("\t")))
    .join("\n");
}
