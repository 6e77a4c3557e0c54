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
export function sourceOf({ reading, expr, isStrict }: Rule): string | undefined {
  if (reading?.query) return reading.query.source;
  const { code = "", start } = reading?.problem ?? {};
  const source = expr?.value ?? "";
  const isBroken =
    code === "placeholder" &&
    isStrict &&
    (PASTED.test(source.slice(start)) ||
      (isPlaceholderInString(source) && queryErrors(source).length > 0));
  return isBroken || /^(?:syntax|limit|swallowed-lines)$/.test(code) ? expr?.value : undefined;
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
    const { query, reading, expr } = rule;
    const source = sourceOf(rule);
    // A `.promql` file has no scalar to read again.
    const unread =
      !expr && reading?.problem?.severity === "error"
        ? [{ at: reading.problem, ...reading.problem }]
        : [];
    const errors = (source === undefined ? unread : queryErrors(source)).map(
      ({ at, message }): Problem =>
        rule.isVictoriaMetrics
          ? {
              severity: "warning",
              at: inside(expr, at),
              message: `unless this is MetricsQL: ${message}`,
            }
          : { severity: "fatal", at: inside(expr, at), message },
    );
    if (!query || rule.isVictoriaMetrics) return errors;
    return evaluationErrors(query, rule).map(({ at, message }) =>
      problem("bug", inside(expr, at), message),
    );
  },
} satisfies Check;
