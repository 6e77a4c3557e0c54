import type { Verification } from "../containers/container.js";
import type { Rewrite } from "../languages/promql/rewrite/rewrite.js";
import type { Query } from "../languages/promql/tree.js";
import type { Options } from "../options.js";
import type { EmbeddedFile, Expression, Obstacle } from "../rules/model.js";
import type { Finding } from "../text/diagnostic.js";
import type { Edit } from "../text/edits.js";
import type { Printer } from "./query.js";

/** Describes how to change a file. Formatting, migration and `lint --fix` differ only in their plans. */
export interface Plan {
  readonly options: Options;
  /** Returns the edits for one query. It is not called for MetricsQL or LogQL. */
  readonly rewriter?: (query: Query, expression: Expression) => Rewrite & Pick<Plan, "printer">;
  /** Unescaped edits to keys, values and queries, with spans in the file. All or none are made. */
  readonly edits?: readonly Edit[];
  /** Format only the queries that `rewriter` or `edits` change. */
  readonly onlyRewritten?: boolean;
  /** The name of a command that supports only PromQL. Queries in other dialects get a note. */
  readonly promqlOnlyJob?: string;
  /** Converts an embedded file from Prometheus 1.x syntax to YAML. */
  readonly convertLegacy?: (embedded: EmbeddedFile) => Changes;
  /** Replaces the printer of the configured style. */
  readonly printer?: Printer | undefined;
  /** A reason from outside the file to leave all its queries, such as a chart that needs them on one line. */
  readonly obstacle?: Obstacle | undefined;
  /** The default is `full`. Only a caller that will not write the result may ask for `quick`. */
  readonly verification?: Verification | undefined;
}

export interface Changes {
  readonly edits: readonly Edit[];
  readonly findings: readonly Finding[];
  /** Tells the summary of a run which rules were formatted, were clean already, or were skipped. */
  readonly results?: readonly RuleResult[];
}

export type RuleResult = "formatted" | "clean" | LeftRules;

/** A number of rules that were skipped for the same reason. */
export interface LeftRules {
  readonly rules: number;
  readonly why: Finding;
  /** This field is true when `why` is not reported as a finding, as for a rule with an ignore comment. */
  readonly isQuiet: boolean;
}

export const NO_CHANGES: Changes = { edits: [], findings: [] };
