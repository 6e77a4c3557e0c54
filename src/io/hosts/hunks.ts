import { parsePatch } from "diff";
import type { Hunk } from "./pull-request.js";

/** Parses one file's unified diff. Returns no hunks if the code host has truncated the diff. */
export function hunksOf(patch: string | null | undefined): Hunk[] {
  let files;
  try {
    files = parsePatch(patch ?? "");
  } catch {
    return [];
  }
  return files
    .flatMap(({ hunks }) => hunks)
    .map(({ newStart, lines }) =>
      lines
        .filter((line) => !line.startsWith("-") && !line.startsWith("\\"))
        .map((line, index) => {
          return { number: newStart + index, text: line.slice(1), isAdded: line.startsWith("+") };
        }),
    );
}
