import { LimitError } from "./limit-error.js";

// A rule can read its own output, so a label that it doubles would fill the memory within thirty
// evaluations. These limits end such a test early. All lengths are in characters.

const MAX_LABEL_VALUE = 1024 * 1024;
/** Shorter texts are not counted, because a long test makes and discards millions of them. */
const LONG_TEXT = 4096;
const MAX_LONG_TEXTS = 50_000_000;

let remaining = Infinity;

/** Runs one test, in which `countLongText` throws a `LimitError` once the limit is used up. */
export function limitingLongTexts(runTest: () => void): void {
  remaining = MAX_LONG_TEXTS;
  try {
    runTest();
  } finally {
    remaining = Infinity;
  }
}

/** Counts a new label set, annotation or query towards the limit of the running test. */
export function countLongText({ length }: string): void {
  if (length <= LONG_TEXT) return;
  remaining -= length;
  if (remaining < 0)
    throw new LimitError(
      "the test makes more than the limit of 50 million characters of long labels and annotations",
    );
}

export function checkLabelLength(length: number): void {
  if (length > MAX_LABEL_VALUE)
    throw new LimitError("the query makes a label longer than the limit of 1 MiB");
}
