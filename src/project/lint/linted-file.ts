import { normalize } from "node:path";
import type { Review, ReviewedRule } from "../../lint/linter.js";
import type { Setup } from "../../lint/setup.js";
import type { Finding } from "../../text/diagnostic.js";
import { withSlashes } from "../files/paths.js";
import type { Source } from "../snapshot.js";

/** A file that has been through its own checks. The passes over all files add to its findings. */
export interface LintedFile {
  /** The text of this source is the one that was linted, so it includes any fixes. */
  readonly source: Source;
  /** This is the source's path in normal form, as rules and a policy's patterns see it. */
  readonly path: string;
  readonly setup: Setup;
  readonly review: Review;
  /** The later passes check these rules. Under `--changed`, they are only the changed rules. */
  readonly rulesToCheck: readonly ReviewedRule[];
  readonly findings: Finding[];
}

export function lintedFile(source: Source, path: string, setup: Setup, review: Review): LintedFile {
  return {
    source,
    path,
    setup,
    review,
    findings: [...review.findings],
    // This is a getter because a review from the cache parses its file when asked for the rules.
    get rulesToCheck() {
      return review.rules;
    },
  };
}

/** Returns the path in normal form, or undefined if the configuration or a policy leaves it out. */
export function pathToLint(source: Source, setup: Setup): string | undefined {
  const isLeftOut = source.isExcluded || whyPolicyLeavesOut(source, setup) !== undefined;
  return isLeftOut ? undefined : inNormalForm(source.path);
}

export const whyPolicyLeavesOut = ({ path }: Source, setup: Setup): string | undefined =>
  setup.whyLeftOut(inNormalForm(path));

const inNormalForm = (path: string): string => withSlashes(normalize(path));

export const rulesIn = (files: readonly LintedFile[]): ReviewedRule["rule"][] =>
  files.flatMap(({ review }) => review.rules.map(({ rule }) => rule));
