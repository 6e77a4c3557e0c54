// An upgrade must not fail anyone's `--check` or `lint`, so a new default that could do so applies
// only in a new edition. This file holds all the differences between editions.

export type Edition = 1 | 2;

export const LATEST_EDITION: Edition = 2;

/**
 * Each check reports with the latest edition's severity. This table gives the severity in edition 1
 * for the kinds of problem where it differs. "off" means that edition 1 does not report the problem.
 */
const FIRST_SEVERITIES = {
  "always-empty-label": "bug",
  "duplicate-nearby": "bug",
  "value-in-label": "bug",
  "series-yet-to-come": "off",
  "anchor-of-part": "warning",
  contradiction: "warning",
  "duplicate-elsewhere": "warning",
  "harmless-pattern": "warning",
  "intended-without-condition": "warning",
  "sometimes-empty-label": "warning",
  "unguarded-ratio": "warning",
  "unused-join-label": "warning",
  "aggregated-rate": "off",
  "exclusive-values": "off",
  "failing-template": "off",
  "idle-comment": "off",
  "misplaced-key": "off",
  "missing-le": "off",
  "own-label": "off",
  "owner-without-rules": "off",
  "pattern-misread": "off",
  "refused-by-kubernetes": "off",
  "rules-without-groups": "off",
  "side-without-labels": "off",
  "value-of-gate": "off",
} as const;

export type ProblemKind = keyof typeof FIRST_SEVERITIES;

export interface EditionDefaults {
  /** This is the version of the layout rules that the `standard` style follows. */
  readonly standardLayout: 1 | 2;
  /** If this is true, rules in Helm, Jinja and other templates are formatted and linted. */
  readonly readsTemplates: boolean;
  /** If this is true, `dialect: auto` detects MetricsQL and LogQL. Otherwise it assumes PromQL. */
  readonly detectsDialects: boolean;
  /** If this is false, a generated file is skipped unless the command line names it directly. */
  readonly formatsGeneratedFiles: boolean;
  /** If this is true, a YAML block's `|-` header is kept. Otherwise it is rewritten to `|`. */
  readonly keepsStripHeader: boolean;
  /** By default, lint prints only findings of this severity or higher. */
  readonly minSeverity: "info" | "warning";
  /** If this is true, findings keep the first release's wording, which users' scripts may match. */
  readonly keepsFirstMessages: boolean;
  /** These checks are off by default, and run only if the user enables them. */
  readonly checksOff: readonly string[];
  /** This maps a kind of problem to the severity that replaces the one its check reports. */
  readonly lintSeverities: Readonly<Partial<Record<string, "off" | "warning" | "bug">>>;
}

export const EDITIONS: Readonly<Record<Edition, EditionDefaults>> = {
  1: {
    standardLayout: 1,
    readsTemplates: false,
    detectsDialects: false,
    formatsGeneratedFiles: true,
    keepsStripHeader: false,
    minSeverity: "info",
    keepsFirstMessages: true,
    checksOff: ["promql/nan", "labels/reserved", "rule/labelset", "rule/dependency", "ignore/file"],
    lintSeverities: FIRST_SEVERITIES,
  },
  2: {
    standardLayout: 2,
    readsTemplates: true,
    detectsDialects: true,
    formatsGeneratedFiles: false,
    keepsStripHeader: true,
    minSeverity: "warning",
    keepsFirstMessages: false,
    checksOff: [],
    // The fix for "anchor-of-part" would hide a mistake that "pattern-misread" reports.
    lintSeverities: { "anchor-of-part": "off" },
  },
};
