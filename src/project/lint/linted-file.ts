import { normalize } from "node:path";
import { withSlashes } from "../files/paths.js";
import { findDuplicates } from "../../lint/duplicates.js";
import type { Review, ReviewedRule } from "../../lint/linter.js";
import type { Setup } from "../../lint/setup.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Source } from "../sources.js";

/** A file after the checks that need no other file. The later checks add to its findings. */
export interface LintedFile {
  /** Its text is the one that was linted, which is after any fixes. */
  readonly source: Source;
  /** As its rules have it. */
  readonly path: string;
  readonly setup: Setup;
  readonly review: Review;
  /** The rules for the later checks. Under `--changed` these are the changed ones. */
  readonly rulesToCheck: readonly ReviewedRule[];
  /** What is to be reported. */
  readonly findings: Finding[];
}

export function lintedFile(source: Source, path: string, setup: Setup, review: Review): LintedFile {
  return {
    source,
    path,
    setup,
    review,
    findings: [...review.findings],
    // A review from the cache parses its file when it is asked for the rules.
    get rulesToCheck() {
      return review.rules;
    },
  };
}

/** The path as a policy's patterns see it, or none for a file that is not to be linted. */
export function policyPath(
  { path, isExcluded }: Pick<Source, "path" | "isExcluded">,
  setup: Setup,
): string | undefined {
  const seen = withSlashes(normalize(path));
  return !isExcluded && setup.covers(seen) ? seen : undefined;
}

export function addDuplicates(files: readonly LintedFile[]): void {
  const found = findDuplicates(
    files.map(({ review, setup }) => ({ review, settings: setup.settings })),
  );
  for (const [index, file] of files.entries()) file.findings.push(...(found[index] ?? []));
}
