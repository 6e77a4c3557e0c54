import { parseRemembered } from "../../promql/parse.js";
import { SourceError } from "../../text/diagnostic.js";
import { inside, type Check, type Problem, type Violation } from "../check.js";
import type { Rule } from "../model/rule.js";
import { TYPE_NAMES, validate } from "../promql/validate.js";

/** Why Prometheus would refuse this text as a query. The spans count in the text. */
export function queryErrors(source: string): readonly Violation[] {
  const query = parseRemembered(source);
  return query instanceof SourceError
    ? [{ at: query.span, message: query.message }]
    : validate(query).errors;
}

/** A variable of Grafana's, which comes along when a query is copied from a dashboard. */
const DASHBOARD_VARIABLE = /^\$(?:__|[a-z])/;

/** Undefined for an expression that is in another language, or that something else completes. */
export function sourceOf({ reading, expr, isStrict }: Rule): string | undefined {
  if (reading?.query) return reading.query.source;
  const { code, start } = reading?.problem ?? {};
  const isPasted =
    code === "placeholder" && isStrict && DASHBOARD_VARIABLE.test(expr?.value.slice(start) ?? "");
  return isPasted || /^(?:syntax|limit|swallowed-lines)$/.test(code ?? "")
    ? expr?.value
    : undefined;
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
    const type = query && rule.kind !== "query" ? validate(query).type : undefined;
    if (!query || rule.isVictoriaMetrics || (type !== "matrix" && type !== "string")) return errors;
    const message = `a rule cannot return ${TYPE_NAMES[type]}, so every evaluation fails; return an instant vector`;
    return [{ severity: "bug", at: inside(expr, query.expr), message }];
  },
} satisfies Check;
