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

/** From the mildest up. Without a policy, `fatal` means that Prometheus refuses the file. */
export const SEVERITIES = ["info", "warning", "bug", "fatal"] as const;
export type LintSeverity = (typeof SEVERITIES)[number];

export const isAtLeast = (severity: Severity, lowest: LintSeverity): boolean =>
  SEVERITIES.slice(SEVERITIES.indexOf(lowest)).some((each) => each === severity);

/** A problem needs a `kind` where the editions differ about it. */
export function problem(
  severity: LintSeverity,
  at: Span,
  message: string,
  kind?: ProblemKind,
): Finding {
  return { severity, at, message, code: kind };
}

/** What a policy can change about the built-in checks. */
export interface Settings extends LoadSettings {
  readonly clock: Clock;
  readonly reportsSmelly: boolean;
  readonly reportsZeroFor: boolean;
  /** The names that a comment can use. */
  readonly checkNames: readonly string[];
  /** Files that need not be plain rule files. */
  readonly isRelaxed: (path: string) => boolean;
  /** Files that a policy leaves out where it lists those. */
  readonly mustBePlain: (path: string) => boolean;
  /** Whether one server loads both files. Undefined when nobody has said. */
  readonly shareServer: (path: string, other: string) => boolean | undefined;
  /** Whether somebody has asked that recording rules read only their own group. */
  readonly mindsOtherGroups: boolean;
  /** The metrics that any group may read. */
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
  mindsOtherGroups: false,
  ignoresGroupOf: () => false,
};

export interface Check {
  readonly name: string;
  /** Other names by which a `# pint disable` comment can mean this very check. */
  readonly aliases?: readonly string[];
  /** A comment on a rule cannot turn it off. */
  readonly isLocked?: boolean;
  /** It runs only on files in which LogQL is read. */
  readonly needsLogQL?: boolean;
  /** The languages for whose rules its findings would not be true. */
  readonly notFor?: readonly DialectName[];
  /** pint's `checks` block and its `enable` and `disable` decide on it, as on a built-in check. */
  readonly heedsPolicy?: boolean;
  /** Gets all of a file's comments that speak to a tool, even if the file cannot be read. */
  readonly directives?: (directives: readonly Directive[], settings: Settings) => Finding[];
  /** Whether a policy asks for it by the rule's state. `--changed` then reports it, changed or not. */
  readonly namesStateOf?: (rule: Rule) => boolean;
  readonly file?: (rules: RuleSet, settings: Settings) => Finding[];
  readonly group?: (group: Group, settings: Settings) => Finding[];
  readonly rule?: (rule: Rule, settings: Settings) => Finding[];
}

/** Hears of a check when it starts on a rule, and through the result when it ends. */
export type CheckObserver = (name: string) => () => void;

/** What a check says of itself, in Markdown. docs/checks.md and SARIF's help are made from this. */
export interface CheckDoc {
  readonly name: string;
  /** What it finds, in one sentence. */
  readonly description: string;
  /** What goes wrong if nobody acts. */
  readonly reason: string;
  /** What it reports with each severity. */
  readonly reports: Readonly<Partial<Record<LintSeverity, readonly string[]>>>;
  /** Its limits, and what it lets pass. */
  readonly notes?: string;
  /** Each is a list of rules, or a whole file. The common indentation does not count. */
  readonly example?: { readonly wrong: string; readonly right: string };
}

export type BuiltInCheck = Check & CheckDoc;

/** For a check of valid queries, whose spans count in the query. */
export function onQuery<More extends unknown[]>(
  check: (query: Query, rule: Rule, ...more: More) => Finding[],
): (rule: Rule, ...more: More) => Finding[] {
  return (rule, ...more) => {
    const findings = rule.query ? check(rule.query, rule, ...more) : [];
    return findings.map((found) => inSource(rule.expr, found));
  };
}
