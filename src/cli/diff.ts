import { FILE_HEADERS_ONLY, formatPatch, structuredPatch, type StructuredPatch } from "diff";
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
  const patch = structuredPatch(oldPath, newPath, before, after, undefined, undefined, options);
  const text = formatPatch(
    patch ?? replacingPatch(oldPath, newPath, before, after),
    FILE_HEADERS_ONLY,
  );
  return stdout.isTTY ? colorDiff(text) : text;
}

/** Returns a patch whose only hunk removes all old lines and adds all new lines, in linear time. */
function replacingPatch(
  oldPath: string,
  newPath: string,
  before: string,
  after: string,
): StructuredPatch {
  const removal = structuredPatch(oldPath, newPath, before, "");
  const [removed] = removal.hunks;
  const [added] = structuredPatch(oldPath, newPath, "", after).hunks;
  const sizes = { oldLines: removed?.oldLines ?? 0, newLines: added?.newLines ?? 0 };
  const lines = [...(removed?.lines ?? []), ...(added?.lines ?? [])];
  return { ...removal, hunks: [{ oldStart: 1, newStart: 1, ...sizes, lines }] };
}

function colorDiff(diff: string): string {
  const { red, green, cyan } = colorsFor(stdout);
  const paint: Record<string, (text: string) => string> = { "-": red, "+": green, "@": cyan };
  return diff
    .split(/\r?\n/)
    .map((line) => (paint[line.charAt(0)] ?? String)(line.split("\t").map(printable).join("\t")))
    .join("\n");
}
