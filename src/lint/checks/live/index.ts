import type { CheckDoc } from "../../check.js";
import type { BuiltInLiveCheck } from "../../live/live-check.js";
import { alertsAbsent } from "./alerts-absent.js";
import { alertsCount } from "./alerts-count.js";
import { alertsExternalLabels } from "./alerts-external-labels.js";
import { labelsConflict } from "./labels-conflict.js";
import { prometheusUnanswered } from "./prometheus-unanswered.js";
import { promqlCounter } from "./promql-counter.js";
import { promqlOffset } from "./promql-offset.js";
import { promqlRangeQuery } from "./promql-range-query.js";
import { promqlRate } from "./promql-rate.js";
import { promqlSeries } from "./promql-series.js";
import { promqlVectorMatching } from "./promql-vector-matching.js";
import { queryCost } from "./query-cost.js";
import { ruleLink } from "./rule-link.js";

/** These checks run whenever a server is available, without a policy having to set them up. */
export const LIVE_CHECKS: readonly BuiltInLiveCheck[] = [
  promqlSeries,
  promqlRate,
  promqlCounter,
  promqlVectorMatching,
  promqlRangeQuery,
  promqlOffset,
  labelsConflict,
  alertsAbsent,
  alertsExternalLabels,
];

export const DOCUMENTED_LIVE_CHECKS: readonly CheckDoc[] = [
  ...LIVE_CHECKS,
  alertsCount,
  queryCost,
  ruleLink,
  prometheusUnanswered,
];
