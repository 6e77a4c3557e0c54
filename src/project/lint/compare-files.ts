import { MetricIndex } from "../../analysis/metric-index.js";
import { findReadsOfOtherGroups, namesLinking } from "../../lint/checks/rule-dependency.js";
import { findDuplicates, identitiesIn } from "../../lint/duplicates.js";
import type { Review } from "../../lint/linter.js";
import type { Finding } from "../../text/diagnostic.js";
import { rulesIn, type LintedFile } from "./linted-file.js";

/** A file's findings in a pass depend only on the files that provide one of the keys that it needs. */
export interface Links {
  readonly provides: readonly string[];
  readonly needs: readonly string[];
}

/** A check that compares files with each other, after each file has been through its own checks. */
export interface Pass {
  readonly name: string;
  readonly linksOf: (review: Review) => Links;
  /** Returns the findings of each of `files`. `providers` has every file with a key that they need. */
  readonly run: (files: readonly LintedFile[], providers: readonly LintedFile[]) => Finding[][];
}

export const DUPLICATES: Pass = {
  name: "duplicates",
  linksOf(review) {
    const identities = identitiesIn(review);
    return { provides: identities, needs: identities };
  },
  run(files, providers) {
    const found = findDuplicates(
      providers.map(({ review, setup }) => ({ review, settings: setup.settings })),
    );
    const byFile = new Map(providers.map((file, index) => [file, found[index]]));
    return files.map((file) => byFile.get(file) ?? []);
  },
};

export const READS_OF_OTHER_GROUPS: Pass = {
  name: "reads of other groups",
  linksOf({ rules }) {
    const { recorded, read } = namesLinking(rules.map(({ rule }) => rule));
    return { provides: recorded, needs: read };
  },
  run(files, providers) {
    const index = new MetricIndex(rulesIn(providers));
    return files.map(({ rulesToCheck, setup }) =>
      findReadsOfOtherGroups(rulesToCheck, index, setup.settings),
    );
  },
};

export const PASSES = [DUPLICATES, READS_OF_OTHER_GROUPS];

/** Appends each list of findings to the file at the same index. */
export function addFindings(
  files: readonly LintedFile[],
  found: readonly (readonly Finding[])[],
): void {
  for (const [index, { findings }] of files.entries())
    for (const each of found[index] ?? []) findings.push(each);
}

export function runPass(pass: Pass, files: readonly LintedFile[]): void {
  addFindings(files, pass.run(files, files));
}
