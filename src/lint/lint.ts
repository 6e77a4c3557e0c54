import { checkKey, checkLevel, type CheckLevels } from "../check-levels.js";
import { resolveOptions, type FormatOptions } from "../options.js";
import type { Clock } from "../text/clock.js";
import { locate, type Diagnostic } from "../text/diagnostic.js";
import { CHECK_NAMES } from "./checks/index.js";
import { findReadsOfOtherGroups } from "./checks/rule-dependency.js";
import { findDuplicates } from "./duplicates.js";
import { review } from "./linter.js";
import { MetricIndex } from "../analysis/metric-index.js";
import { setUp } from "./setup.js";

export interface LintOptions extends Pick<FormatOptions, "edition" | "dialect"> {
  /** This is the file's name. If it ends in `.promql`, the text is read as a single query. */
  readonly filepath?: string;
  /** This sets a level, such as `off`, for each check or family of checks, such as `promql/*`. */
  readonly checks?: CheckLevels;
}

export interface LintResult {
  /** The `code` of each diagnostic is the name of the check that reported it. */
  readonly diagnostics: Diagnostic[];
}

/** Runs the checks that need no policy on one file. */
export function lintText(source: string, options: LintOptions, clock: Clock): LintResult {
  const { filepath = "<input>", checks = {} } = options;
  for (const [key, level] of Object.entries(checks)) {
    const mistake = checkKey(key, CHECK_NAMES) ?? checkLevel(level);
    if (mistake) throw new TypeError(mistake);
  }
  const { edition, dialect } = resolveOptions({
    edition: options.edition,
    dialect: options.dialect,
  });
  const setup = setUp([], { edition, dialect, levels: [checks], enabled: [], disabled: [] }, clock);
  const reviewed = review(source, filepath, setup);
  const { findings, rules } = reviewed;
  const duplicates = findDuplicates([{ review: reviewed, settings: setup.settings }]).flat();
  const producers = new MetricIndex(rules.map(({ rule }) => rule));
  const betweenGroups = findReadsOfOtherGroups(rules, producers, setup.settings);
  return { diagnostics: locate(source, [...findings, ...duplicates, ...betweenGroups]) };
}
