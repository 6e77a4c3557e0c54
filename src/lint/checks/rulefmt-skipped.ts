import type { Duration } from "../../rules/model.js";
import { hasPlaceholder } from "../../containers/placeholders.js";
import type { Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import { problem, type BuiltInCheck } from "../check.js";
import { whyUnchecked } from "../coverage.js";

export const notChecked = ({ skipReason, message }: Finding): string =>
  `not checked: ${skipReason ?? message}`;

const skippedDurations = (...durations: (Duration | undefined)[]): Finding[] =>
  durations.flatMap((duration) =>
    duration && hasPlaceholder(duration.text)
      ? problem("info", duration.at, "not checked: the duration holds a placeholder")
      : [],
  );

export const rulefmtSkipped = {
  name: "rulefmt/skipped",
  description: "Names what lint cannot check.",
  reason: "A fault there passes unseen, so lint what the template renders as well.",
  reports: {
    info: ["A template that cannot be read, a placeholder, or a query in another language."],
  },
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        for: $WAIT`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        for: 5m`,
  },
  group: ({ interval }) => skippedDurations(interval),
  rule(rule) {
    const why = whyUnchecked(rule);
    return [
      ...(why ? [inSource(rule.expr, problem("info", why.at, notChecked(why)))] : []),
      ...skippedDurations(rule.for, rule.keepFiringFor),
    ];
  },
} satisfies BuiltInCheck;
