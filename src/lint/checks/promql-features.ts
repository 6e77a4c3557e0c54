import {
  ASSUMED_VERSION,
  featuresIn,
  flagNeededIn,
  isMissingFrom,
  type FeatureUse,
} from "../../languages/promql/features.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { onQuery, problem, type BuiltInCheck } from "../check.js";

/** Reports a feature that the assumed Prometheus version refuses when it is started without flags. */
function checkUse({ feature, at, text }: FeatureUse): Finding[] {
  const { kind, name, since, stableSince } = feature;
  if (isMissingFrom(feature, ASSUMED_VERSION))
    return [problem("info", at, `${name} needs Prometheus ${since}`)];
  const flag = flagNeededIn(feature, ASSUMED_VERSION);
  if (!flag) return [];
  const message =
    kind === "name" && stableSince
      ? `without quotes, ${quote(text)} needs Prometheus ${stableSince}, or ${since} with --enable-feature=${flag}`
      : `${name} is experimental; start Prometheus with --enable-feature=${flag}`;
  return [problem("info", at, message)];
}

export const promqlFeatures = {
  name: "promql/features",
  description: "Finds experimental syntax and functions.",
  reason: "Prometheus refuses them unless it is started with their feature flag.",
  reports: {
    bug: ["With a server: each use that its version or its flags do not allow."],
    info: ["Without a server: each use, with the flag that it needs."],
  },
  example: {
    wrong: `
      - alert: KilnUnsteady
        expr: mad_over_time(kiln_celsius[1h]) > 50`,
    right: `
      - alert: KilnUnsteady
        expr: stddev_over_time(kiln_celsius[1h]) > 50`,
  },
  // VictoriaMetrics does not have Prometheus's versions and feature flags.
  notFor: ["metricsql"],
  rule: onQuery(({ expr }) => featuresIn(expr).flatMap(checkUse)),
} satisfies BuiltInCheck;
