import { findReadsOfOtherGroups } from "../../lint/checks/rule-dependency.js";
import { MetricIndex } from "../../analysis/metric-index.js";
import type { LintedFile } from "./linted-file.js";

/** Adds the findings of `rule/dependency` that need all files, but no history. `sources` may record. */
export function checkOtherGroups(files: readonly LintedFile[], sources = files): void {
  const producers = new MetricIndex(
    sources.flatMap(({ review }) => review.rules.map(({ rule }) => rule)),
  );
  for (const { rulesToCheck, setup, findings } of files)
    findings.push(...findReadsOfOtherGroups(rulesToCheck, producers, setup.settings));
}
