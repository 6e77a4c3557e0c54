import type { ProblemKind } from "../editions.js";
import type { Query } from "../languages/promql/tree.js";
import type { Directive } from "../rules/directives.js";
import type { DialectName } from "../options.js";
import type { Group, Rule, RuleSet } from "../rules/model.js";
import type { LoadSettings } from "../rules/validate/keys.js";
import type { Clock } from "../text/clock.js";
import type { Finding, Severity } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import { inSource } from "../text/located-text.js";

/** The severities go from mild to grave. In built-in checks, `fatal` means Prometheus refuses the file. */
export const SEVERITIES = ["info", "warning", "bug", "fatal"] as const;
export type LintSeverity = (typeof SEVERITIES)[number];

export const isAtLeast = (severity: Severity, lowest: LintSeverity): boolean =>
  SEVERITIES.slice(SEVERITIES.indexOf(lowest)).some((each) => each === severity);

/** Creates a finding. Pass a `kind` if the editions give this problem different severities. */
export function problem(
  severity: LintSeverity,
  at: Span,
  message: string,
  kind?: ProblemKind,
): Finding {
  return { severity, at, message, code: kind };
}

/** A pint or promruval configuration can change these settings of the built-in checks. */
export interface Settings extends LoadSettings {
  readonly clock: Clock;
  readonly reportsSmelly: boolean;
  readonly reportsZeroFor: boolean;
  /** These are the check names that a comment such as `# pint disable NAME` may use. */
  readonly checkNames: readonly string[];
  /** Returns whether the file may hold rules in any YAML structure, as in pint's relaxed mode. */
  readonly isRelaxed: (path: string) => boolean;
  /** Returns true when a policy lists its relaxed files and this file is not among them. */
  readonly mustBePlain: (path: string) => boolean;
  /** Returns whether one Prometheus server loads both files, or undefined if no policy says. */
  readonly shareServer: (path: string, other: string) => boolean | undefined;
  /** When this is true, reading another group's recording rule is a warning instead of an info. */
  readonly warnsOfOtherGroups: boolean;
  /** Returns true for a metric that rules of any group may read without a `rule/dependency` finding. */
  readonly ignoresGroupOf: (metric: string) => boolean;
}

export const DEFAULT_SETTINGS: Omit<Settings, "clock"> = {
  reportsSmelly: true,
  reportsZeroFor: true,
  checkNames: [],
  classicNames: false,
  prometheusKeysOnly: false,
  isRelaxed: () => false,
  mustBePlain: () => false,
  shareServer: () => undefined,
  warnsOfOtherGroups: false,
  ignoresGroupOf: () => false,
};

export interface Check {
  readonly name: string;
  /** A `# pint disable` comment can also turn this check off by one of these names. */
  readonly aliases?: readonly string[];
  /** When this is true, a `# pint disable` comment on a rule cannot turn the check off. */
  readonly isLocked?: boolean;
  /** When this is true, the check runs only where the edition or `dialect` lets LogQL be read. */
  readonly needsLogQL?: boolean;
  /** The check skips rules in these query languages, where its findings would be wrong. */
  readonly notFor?: readonly DialectName[];
  /** When this is true, findings are about an entry's `template`, so they hold in a Helm template too. */
  readonly judgesRenderedEntries?: boolean;
  /** When this is true, pint's `checks`, `enable` and `disable` apply as to a built-in check. */
  readonly followsPolicy?: boolean;
  /** Checks a file's control comments, such as `# pint disable`, even if the file cannot be parsed. */
  readonly directives?: (directives: readonly Directive[], settings: Settings) => Finding[];
  /** Returns true if a policy selects the rule by `state`, so `--changed` reports it even unchanged. */
  readonly namesStateOf?: (rule: Rule) => boolean;
  readonly file?: (rules: RuleSet, settings: Settings) => Finding[];
  readonly group?: (group: Group, settings: Settings) => Finding[];
  readonly rule?: (rule: Rule, settings: Settings) => Finding[];
}

/** An observer is called before a check runs on a rule. The callback it returns is called afterwards. */
export type CheckObserver = (name: string) => () => void;

/** This is a check's documentation, in Markdown. docs/checks.md and SARIF's help are made from it. */
export interface CheckDoc {
  readonly name: string;
  /** The description says in one sentence what the check finds. */
  readonly description: string;
  /** The reason says what goes wrong if a finding is not fixed. */
  readonly reason: string;
  /** This lists, for each severity, the cases that the check reports with that severity. */
  readonly reports: Readonly<Partial<Record<LintSeverity, readonly string[]>>>;
  /** The notes describe the check's limits and the cases that it does not report. */
  readonly notes?: string;
  /** Both examples are YAML: a list of rules, or a whole file. Their common indentation is removed. */
  readonly example?: { readonly wrong: string; readonly right: string };
}

export type BuiltInCheck = Check & CheckDoc;

/** Wraps a check so that it runs only on valid queries, and maps its spans from the query to the file. */
export function onQuery<More extends unknown[]>(
  check: (query: Query, rule: Rule, ...more: More) => Finding[],
): (rule: Rule, ...more: More) => Finding[] {
  return (rule, ...more) => {
    const findings = rule.query ? check(rule.query, rule, ...more) : [];
    return findings.map((found) => inSource(rule.expr, found));
  };
}
