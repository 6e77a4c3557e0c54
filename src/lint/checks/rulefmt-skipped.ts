import type { Finding } from "../../text/diagnostic.js";
import { inside, problem, type Check, type Problem } from "../check.js";
import type { Duration } from "../model/rule.js";
import { isPlaceholder } from "../model/validate-keys.js";
import { syntaxErrorsOf } from "./promql-syntax.js";

export const notChecked = ({ message }: Finding): string =>
  message.replace("left alone", "not checked");

const skippedDurations = (...durations: (Duration | undefined)[]): Problem[] =>
  durations.flatMap((duration) =>
    duration && isPlaceholder(duration.text)
      ? problem("info", duration.at, "not checked: the duration holds a placeholder")
      : [],
  );

export const rulefmtSkipped = {
  name: "rulefmt/skipped",
  group: ({ interval }) => skippedDurations(interval),
  rule(rule) {
    const why = rule.reading?.problem;
    const isSkipped = why?.severity === "note" && syntaxErrorsOf(rule) === undefined;
    return [
      ...(isSkipped ? [problem("info", inside(rule.expr, why), notChecked(why))] : []),
      ...skippedDurations(rule.for, rule.keepFiringFor),
    ];
  },
} satisfies Check;
