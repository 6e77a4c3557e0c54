import { leftAlone, type Obstacle, type Splice } from "../containers/container.js";
import type { QueryWithHoles } from "../containers/holes/hole.js";
import { DIALECT_TITLES } from "../languages/dialects.js";
import type { Query } from "../languages/promql/tree.js";
import type { Expression } from "../rules/model.js";
import { attempt, SourceError, spanAt, type Finding } from "../text/diagnostic.js";
import type { Edit } from "../text/edits.js";
import type { Plan, RuleResult } from "./plan.js";
import { editQuery, formatQuery, unusedOptionsIn } from "./query.js";

/** The result for one query or value. The findings' offsets count in that query or value. */
export interface Outcome {
  readonly splice?: Splice | undefined;
  readonly findings: readonly Finding[];
  readonly results: readonly RuleResult[];
}

/** Builds the outcome for skipped rules, and reports the reason as a finding. */
export const skipped = (why: Finding, rules = 1): Outcome => {
  return { findings: [why], results: [{ rules, why, isQuiet: false }] };
};

/** Builds the outcome for skipped rules whose reason appears only in the summary or with `--verbose`. */
export const skippedQuietly = (obstacle: Obstacle, rules = 1): Outcome => {
  return { findings: [], results: [{ rules, why: leftAlone(obstacle), isQuiet: true }] };
};

/** Rewrites and formats one query. The offsets of `plan.edits` count in that query. */
export function rewriteExpression(expression: Expression, plan: Plan): Outcome {
  const { reading, withHoles, dialect } = expression;
  if (plan.promqlOnlyJob && dialect !== "promql") {
    const why = `${plan.promqlOnlyJob} is for PromQL only, and this is ${DIALECT_TITLES[dialect]}`;
    return skipped(leftAlone({ code: dialect, why }));
  }
  const outcome = attempt(() => {
    if (reading.query) return rewriteQuery(reading.query, expression, plan);
    const canLayOut = withHoles && !plan.onlyRewritten && !plan.edits;
    return canLayOut ? layOutAroundHoles(withHoles, expression, plan) : skipped(reading.problem);
  });
  return outcome instanceof SourceError ? skipped(outcome.toFinding()) : outcome;
}

function rewriteQuery(query: Query, expression: Expression, plan: Plan): Outcome {
  const { options } = plan;
  const { site } = expression;
  const rewrite = query.dialect === "promql" ? plan.rewriter?.(query, expression) : undefined;
  const { findings = unusedOptionsIn(query, options), printer } = rewrite ?? {};
  const edits = [...(rewrite?.edits ?? []), ...(plan.edits ?? [])];
  if (edits.length === 0 && !printer) {
    if (plan.onlyRewritten) return { findings, results: [] };
    if (site.layoutObstacle) return { ...skippedQuietly(site.layoutObstacle), findings };
  }
  const edited = editQuery(query, [...unfolding(query, expression, plan), ...edits]);
  const formatted = formatQuery(edited, options, printer ?? plan.printer);
  return outcomeOf(site.write(formatted, options), query, findings);
}

/** Changes only the layout, because rewrites and the promtool style would take a stand-in for a value. */
function layOutAroundHoles(withHoles: QueryWithHoles, expression: Expression, plan: Plan): Outcome {
  const { query } = withHoles;
  const { site } = expression;
  if (site.layoutObstacle) return skippedQuietly(site.layoutObstacle);
  const style = plan.options.style === "preserve" ? "preserve" : "standard";
  const unfolded = editQuery(query, unfolding(query, expression, plan));
  const formatted = formatQuery(unfolded, { ...plan.options, style });
  return outcomeOf(site.write(formatted, plan.options, withHoles), query);
}

/** The `preserve` style keeps the author's line breaks, so it needs those that the container joined. */
const unfolding = (query: Query, { site }: Expression, { options }: Plan): Edit[] =>
  options.style === "preserve" ? (site.unfold?.(query) ?? []) : [];

function outcomeOf(
  written: Splice | Obstacle | undefined,
  query: Query,
  findings: readonly Finding[] = [],
): Outcome {
  if (written && "why" in written) return skipped(leftAlone(written, spanAt(query.expr.start)));
  return { splice: written, findings, results: [written ? "formatted" : "clean"] };
}
