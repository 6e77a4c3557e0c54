import { DIALECT_TITLES } from "../languages/dialects.js";
import type { Query } from "../languages/promql/tree.js";
import type { Expression, Obstacle, QueryWithHoles } from "../rules/model.js";
import { TEMPLATE_OBSTACLES } from "../containers/holes/obstacles.js";
import { attempt, finding, SourceError, spanAt, type Finding } from "../text/diagnostic.js";
import { fillHoles } from "../containers/yaml/templates/fill-holes.js";
import type { Plan, RuleResult } from "./plan.js";
import { unusedOptionsIn } from "./promql-only.js";
import { editQuery, formatQuery } from "./query.js";
import { isInFlowMap, type Splice } from "../containers/yaml/splice.js";
import { unfoldLines } from "../containers/yaml/unfold.js";

/** The offsets count in the scalar's value. */
export interface Outcome {
  readonly splice?: Splice | undefined;
  readonly findings: readonly Finding[];
  readonly results: readonly RuleResult[];
}

/** Puts a formatted query into its file. Gives nothing if it stands there already. */
type Writer = (formatted: string) => Splice | Obstacle | undefined;

const IN_FLOW_MAP: Obstacle = { code: "flow-mapping", why: "no block can stand inside { }" };

export const noteOn = ({ code, why }: Obstacle, offset = 0): Finding =>
  finding("note", code, spanAt(offset), `left alone: ${why}`);

export const left = (why: Finding, rules = 1): Outcome => {
  return { findings: [why], results: [{ rules, why, isQuiet: false }] };
};

export const leftQuietly = (why: Finding, rules = 1): Outcome => {
  return { findings: [], results: [{ rules, why, isQuiet: true }] };
};

export function rewriteExpression(expression: Expression, plan: Plan, write: Writer): Outcome {
  const { reading, withHoles, dialect } = expression;
  if (plan.promqlOnlyJob && dialect !== "promql") {
    const why = `${plan.promqlOnlyJob} is for PromQL only, and this is ${DIALECT_TITLES[dialect]}`;
    return left(noteOn({ code: dialect, why }));
  }
  const outcome = attempt(() => {
    if (reading.query) return rewriteQuery(reading.query, expression, plan, write);
    if (withHoles && !plan.onlyRewritten)
      return layOutAroundHoles(withHoles, expression, plan, write);
    return left(reading.problem);
  });
  return outcome instanceof SourceError ? left(outcome.toFinding()) : outcome;
}

function rewriteQuery(query: Query, expression: Expression, plan: Plan, write: Writer): Outcome {
  const { options } = plan;
  const { site } = expression;
  const rewrite = query.dialect === "promql" ? plan.rewriter?.(query, expression) : undefined;
  const { edits = [], findings = unusedOptionsIn(query, options), printer } = rewrite ?? {};
  const isRewritten = edits.length > 0 || printer !== undefined;
  if (!isRewritten && (plan.onlyRewritten || (site && isInFlowMap(site))))
    return { ...leftQuietly(noteOn(IN_FLOW_MAP)), findings };

  const unfolding = site && options.style === "preserve" ? unfoldLines(site.scalar, query) : [];
  const edited = editQuery(query, [...unfolding, ...edits]);
  return outcomeOf(write(formatQuery(edited, options, printer ?? plan.printer)), query, findings);
}

/** Rewrites and the promtool style would take a stand-in for a value, so only the layout changes. */
function layOutAroundHoles(
  withHoles: QueryWithHoles,
  { site }: Expression,
  plan: Plan,
  write: Writer,
): Outcome {
  const { query } = withHoles;
  if (!site || isInFlowMap(site)) return leftQuietly(noteOn(IN_FLOW_MAP));
  const { scalar } = site;
  if (scalar.style === "single" || scalar.style === "double")
    return outcomeOf(TEMPLATE_OBSTACLES.quoted, query);

  const style = plan.options.style === "preserve" ? "preserve" : "standard";
  const unfolded = editQuery(query, style === "preserve" ? unfoldLines(scalar, query) : []);
  const filled = fillHoles(formatQuery(unfolded, { ...plan.options, style }), withHoles, scalar);
  return outcomeOf(typeof filled === "string" ? write(filled) : filled, query);
}

function outcomeOf(
  written: ReturnType<Writer>,
  query: Query,
  findings: readonly Finding[] = [],
): Outcome {
  if (written && "why" in written) return left(noteOn(written, query.expr.start));
  return { splice: written, findings, results: [written ? "formatted" : "clean"] };
}
