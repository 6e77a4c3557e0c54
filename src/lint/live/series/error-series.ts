import type { MatcherValue } from "../../../languages/promql/literals.js";
import { selects } from "../../../languages/promql/regexp.js";

// Client libraries create a series when its event first happens, so a healthy system has no series
// for its errors. These heuristics use names to tell such a series from a typo.

const ERROR_WORD =
  /(?:^|[\W_])(?:err(?:or)?s?|errored|fail(?:s|ed|ures?)?|timeouts?|timed_?out|exceptions?|panics?|fatal|drop(?:s|ped)|discard(?:s|ed)|reject(?:s|ed|ions)|refused|denied|invalid|corrupt(?:ed|ions?)|retr(?:y|ies)|throttled|abort(?:s|ed)|unavailable|[45]xx)(?:$|[\W_])/i;

/** Matches the labels whose values give the cause of an error, such as `reason`. */
const CAUSE_LABEL = /^(?:reason|cause|error|err|exception|grpc_code|error_(?:type|code|kind))$/;
const STATUS_LABEL = /code|status/i;
const SUCCESSES = ["200", "2xx", "ok", "OK", "success", "succeeded"];
const ERROR_STATUSES = Array.from({ length: 200 }, (_, index) => String(400 + index));

/** These labels identify a scrape target, so their values exist before any error happens. */
const TARGET_LABELS = ["job", "instance", "namespace", "cluster", "env", "environment", "service"];

export const hasErrorWord = (name: string): boolean => ERROR_WORD.test(name);

/** Guesses whether a matcher selects series that exist only after an error, like `code="500"`. */
export function selectsErrors(matcher: MatcherValue, isErrorCounter: boolean): boolean {
  const { label, operator, value } = matcher;
  if (TARGET_LABELS.includes(label)) return false;
  if (isErrorCounter || CAUSE_LABEL.test(label)) return true;
  if (operator.startsWith("!")) return SUCCESSES.some((success) => !selects(matcher, success));
  if (hasErrorWord(value)) return true;
  return (
    STATUS_LABEL.test(label) &&
    !selects(matcher, "200") &&
    ERROR_STATUSES.some((status) => selects(matcher, status))
  );
}
