import { dialectNamed } from "../../languages/dialects.js";
import { RANGE_AGGREGATIONS } from "../../languages/logql/functions.js";
import { isPipeline, stepsOf } from "../../languages/logql/tree.js";
import { parseRemembered } from "../../languages/promql/parse.js";
import { keywordOf, nodesOfKind, type Expr } from "../../languages/promql/tree.js";
import { errorsIn } from "../../rules/validate/queries.js";
import { SourceError, type Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import type { Requirement } from "./requirement.js";

// The requirements in this file parse each query as LogQL, whatever dialect was detected.

const notLogQL = ({ at, message }: Finding): Finding => ({
  at,
  message: `this is not valid LogQL: ${message}`,
});

/** Makes a requirement from a check of LogQL. As in promruval, invalid LogQL is a violation. */
const onLogQL =
  (check: (expr: Expr) => Finding[]): Requirement =>
  ({ expr, expression }) => {
    if (!expr || !expression) return [];
    const { source, withHoles, reading } = expression;
    const query = parseRemembered(source, dialectNamed("logql"));
    const errors = query instanceof SourceError ? [query.toFinding()] : errorsIn(query);
    // A query with template placeholders may become valid once they are filled in, so it passes.
    if (errors.length > 0 && (withHoles || reading.problem?.code === "placeholder")) return [];
    const isInvalid = query instanceof SourceError || errors.length > 0;
    const findings = isInvalid ? errors.map(notLogQL) : check(query.expr);
    return findings.map((found) => inSource(expr, found));
  };

export const isLogQL = onLogQL(() => []);

export const aggregatesRange = onLogQL((expr) => {
  const calls = [...nodesOfKind(expr, "call"), ...nodesOfKind(expr, "aggregation")];
  if (calls.some(({ name }) => RANGE_AGGREGATIONS.has(keywordOf(name)))) return [];
  const message = "a rule needs a range aggregation, such as rate() or count_over_time()";
  return [{ at: expr, message }];
});

export const filtersFirst = onLogQL((expr) => {
  const pipelines = nodesOfKind(expr, "dialect").filter(isPipeline);
  const lateFilters = pipelines.flatMap((pipeline) => {
    const { steps } = stepsOf(pipeline);
    const firstOther = steps.findIndex(({ name }) => name !== "line filter" && name !== "range");
    if (firstOther < 0) return [];
    return steps.slice(firstOther).filter(({ name }) => name === "line filter");
  });
  const message =
    "a line filter is fastest right behind the selector; move it in front of the other stages";
  return [...new Set(lateFilters.map(({ first }) => first))].map((at) => ({ at, message }));
});
