import type { Printer } from "../promql/format.js";
import type { Query } from "../promql/tree.js";
import type { YamlScalar } from "../rulefile/yaml/tree.js";
import type { Edit, Span } from "../text/edits.js";
import type { Group, Rule, RuleSet } from "./model/rule.js";

/** From the mildest up. Without a policy, `fatal` means that Prometheus refuses the file. */
export const SEVERITIES = ["info", "warning", "bug", "fatal"] as const;
export type LintSeverity = (typeof SEVERITIES)[number];

/** A span in the YAML or, with `within`, in the value of one of its scalars. */
export interface Location extends Span {
  readonly within?: YamlScalar | undefined;
}

/** A change to the rule's query that keeps its meaning. */
export interface Fix {
  readonly edits: readonly Edit[];
  /** In place of the configured style. */
  readonly printer?: Printer;
}

export interface Violation {
  readonly at: Location;
  readonly message: string;
  readonly fix?: Fix | undefined;
}

export interface Problem extends Violation {
  readonly severity: LintSeverity;
}

export const problem = (severity: LintSeverity, at: Location, message: string): Problem => {
  return { severity, at, message };
};

export const inside = (within: YamlScalar | undefined, { start, end }: Span): Location => {
  return { start, end, within };
};

/** What a policy can change about the built-in checks. */
export interface Settings {
  readonly reportsSmelly: boolean;
  /** Refuse the names that only Prometheus 3 takes. */
  readonly classicNames: boolean;
  /** Refuse the keys of Thanos, Mimir and VictoriaMetrics. */
  readonly prometheusKeysOnly: boolean;
  /** Files that need not be plain rule files. */
  readonly isRelaxed: (path: string) => boolean;
  /** Whether one server loads both files. Undefined when nobody has said. */
  readonly shareServer: (path: string, other: string) => boolean | undefined;
}

export const DEFAULT_SETTINGS: Settings = {
  reportsSmelly: true,
  classicNames: false,
  prometheusKeysOnly: false,
  isRelaxed: () => false,
  shareServer: () => undefined,
};

export interface Check {
  readonly name: string;
  /** Other names by which a `# pint disable` comment can mean this very check. */
  readonly aliases?: readonly string[];
  /** A comment on a rule cannot turn it off. */
  readonly isLocked?: boolean;
  readonly file?: (rules: RuleSet, settings: Settings) => Problem[];
  readonly group?: (group: Group, settings: Settings) => Problem[];
  readonly rule?: (rule: Rule, settings: Settings) => Problem[];
}

/** For a check of valid queries, whose spans count in the query. */
export function onQuery<Found extends Violation, More extends unknown[]>(
  check: (query: Query, rule: Rule, ...more: More) => Found[],
): (rule: Rule, ...more: More) => Found[] {
  return (rule, ...more) =>
    (rule.query ? check(rule.query, rule, ...more) : []).map((found) => {
      return { ...found, at: found.at.within ? found.at : inside(rule.expr, found.at) };
    });
}
