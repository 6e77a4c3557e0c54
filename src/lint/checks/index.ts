import type { BuiltInCheck, CheckDoc } from "../check.js";
import { alertsComparison } from "./alerts-comparison.js";
import { alertsFor } from "./alerts-for.js";
import { alertsTemplate } from "./alerts-template.js";
import { groupInterval } from "./group-interval.js";
import { ignoreFile } from "./ignore-file.js";
import { labelsReserved } from "./labels-reserved.js";
import { DOCUMENTED_LIVE_CHECKS } from "./live/index.js";
import { pintComment } from "./pint-comment.js";
import { promqlFeatures } from "./promql-features.js";
import { promqlFragile } from "./promql-fragile.js";
import { promqlImpossible } from "./promql-impossible.js";
import { promqlNan } from "./promql-nan.js";
import { promqlPrometheus3 } from "./promql-prometheus3.js";
import { promqlRegexp } from "./promql-regexp.js";
import { promqlSwallowedLines } from "./promql-swallowed-lines.js";
import { promqlSyntax } from "./promql-syntax.js";
import { ruleDependency } from "./rule-dependency.js";
import { ruleDuplicate } from "./rule-duplicate.js";
import { ruleLabelset } from "./rule-labelset.js";
import { rulefmtSkipped } from "./rulefmt-skipped.js";
import { yamlParse } from "./yaml-parse.js";

/** These checks are available without a pint or promruval configuration. */
export const BUILT_IN_CHECKS: readonly BuiltInCheck[] = [
  yamlParse,
  promqlSyntax,
  promqlSwallowedLines,
  promqlFeatures,
  promqlPrometheus3,
  promqlRegexp,
  promqlFragile,
  promqlImpossible,
  promqlNan,
  alertsComparison,
  alertsFor,
  alertsTemplate,
  groupInterval,
  ruleDuplicate,
  ruleLabelset,
  labelsReserved,
  ruleDependency,
  pintComment,
  ignoreFile,
  rulefmtSkipped,
];

/** Each of these checks has a section in docs/checks.md. */
export const DOCUMENTED_CHECKS: readonly CheckDoc[] = [
  ...BUILT_IN_CHECKS,
  ...DOCUMENTED_LIVE_CHECKS,
];

/** These checks exist only when a pint configuration sets them up. */
const POLICY_CHECKS = [
  ...["rule/label", "alerts/annotation", "rule/for", "rule/name", "rule/reject", "rule/report"],
  ...["rule/owner", "promql/aggregate", "promql/selector"],
];

export const CHECK_NAMES: readonly string[] = [
  ...DOCUMENTED_CHECKS.map(({ name }) => name),
  ...POLICY_CHECKS,
];
