import {
  ASSUMED_VERSION,
  featuresIn,
  flagNeededIn,
  isMissingFrom,
  RULE_METADATA,
  type FeatureUse,
} from "../../languages/promql/features.js";
import type { Rule } from "../../rules/model.js";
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

const checkQuery = onQuery(({ expr }) => featuresIn(expr).flatMap(checkUse));

/** Reports a recording rule's `metadata`, unless a chart may reshape the rule before a server loads it. */
export function checkRuleMetadata({ kind, isStrict, fields }: Rule): Finding[] {
  const { key, since } = RULE_METADATA;
  const at = kind === "record" && isStrict ? fields?.keyNamed(key) : undefined;
  return at ? [problem("info", at, `${key} needs Prometheus ${since}`)] : [];
}

export const promqlFeatures = {
  name: "promql/features",
  description: "Finds experimental syntax and functions.",
  reason: "Prometheus refuses them unless it is started with their feature flag.",
  reports: {
    bug: ["With a server: each use that its version or its flags do not allow."],
    info: [
      "Without a server: each use, with the flag or the version that it needs. A recording rule's `metadata` counts too.",
    ],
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
  rule: (rule) => [...checkQuery(rule), ...checkRuleMetadata(rule)],
} satisfies BuiltInCheck;
