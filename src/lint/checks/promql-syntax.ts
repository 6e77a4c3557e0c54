import { parseRemembered } from "../../promql/parse.js";
import { codeOf } from "../../promql/scan.js";
import { nodesOfKind, type Query } from "../../promql/tree.js";
import { findPlaceholder } from "../../rulefile/dialects.js";
import { SourceError } from "../../text/diagnostic.js";
import { inside, problem, type Check, type Problem, type Violation } from "../check.js";
import type { Rule } from "../model/rule.js";
import { stringArgument } from "../promql/outputs.js";
import { TYPE_NAMES, validate } from "../promql/validate.js";
import { compileRegexp } from "../regexp.js";

/** Why Prometheus would refuse this text as a query. The spans count in the text. */
export function queryErrors(source: string): readonly Violation[] {
  const query = parseRemembered(source);
  return query instanceof SourceError
    ? [{ at: query.span, message: query.message }]
    : validate(query).errors;
}

/** Grafana's variables and Python's doubled braces come along when a query is copied. */
const PASTED = /^\$(?:__|[a-z])|^\{\{\s*\w+\s*(?:=~?|![=~])\s*["']/;

/** Whatever fills a string in cannot mend the query around it. */
const isPlaceholderInString = (source: string): boolean =>
  !findPlaceholder(codeOf(source), undefined) && !/\{[{%][^}]*["'`]/.test(source);

/** Undefined for an expression that is in another language, or that something else completes. */
export function syntaxErrorsOf({
  reading,
  expr,
  isStrict,
}: Rule): readonly Violation[] | undefined {
  if (!reading) return undefined;
  if (reading.query) return validate(reading.query).errors;
  const { problem: why } = reading;
  // A `.promql` file has no scalar to read again.
  if (!expr) return why.severity === "error" ? [{ at: why, message: why.message }] : undefined;
  const source = expr.value;
  if (/^(?:syntax|limit|swallowed-lines)$/.test(why.code)) return queryErrors(source);
  if (why.code !== "placeholder" || !isStrict) return undefined;
  if (PASTED.test(source.slice(why.start))) return queryErrors(source);
  const errors = isPlaceholderInString(source) ? queryErrors(source) : [];
  return errors.length > 0 ? errors : undefined;
}

/** Prometheus loads these rules, and then fails at every evaluation. */
function evaluationErrors(query: Query, { kind }: Rule): Violation[] {
  const errors = nodesOfKind(query.expr, "call").flatMap((call) => {
    const patterns = call.name.text === "label_replace" ? stringArgument(call, 4) : [];
    const [error] = patterns.map(compileRegexp).filter((result) => typeof result === "string");
    const message = `invalid regular expression, so every evaluation fails: ${error ?? ""}`;
    return error === undefined ? [] : { at: call.args.items[4] ?? call, message };
  });
  const { type } = validate(query);
  if (kind === "query" || (type !== "matrix" && type !== "string")) return errors;
  const message = `a rule cannot return ${TYPE_NAMES[type]}, so every evaluation fails; return an instant vector`;
  return [...errors, { at: query.expr, message }];
}

export const promqlSyntax = {
  name: "promql/syntax",
  rule(rule): Problem[] {
    const { query, expr, isVictoriaMetrics } = rule;
    if (query && !isVictoriaMetrics)
      return evaluationErrors(query, rule).map(({ at, message }) =>
        problem("bug", inside(expr, at), message),
      );
    return (syntaxErrorsOf(rule) ?? []).map(({ at, message }) =>
      isVictoriaMetrics
        ? problem("warning", inside(expr, at), `unless this is MetricsQL: ${message}`)
        : problem("fatal", inside(expr, at), message),
    );
  },
} satisfies Check;
