import { parseRemembered } from "../languages/promql/parse.js";
import { renameHoltWinters } from "../languages/promql/rewrite/prometheus3.js";
import type { Query } from "../languages/promql/tree.js";
import { TYPE_NAMES, validate, type Validation } from "../languages/promql/types/validate.js";
import { SourceError, spanAt, type Finding } from "../text/diagnostic.js";
import { applyEdits } from "../text/edits.js";
import { unavailableIn } from "./availability.js";
import { compile } from "./compile.js";
import { requireDistinct, type Plan, type Settings } from "./plan.js";
import { Run } from "./run.js";
import { MAX_HELD_SAMPLES, peakOf, tooManySamples } from "./sample-limit.js";
import { scalarPlan } from "./basic-plans.js";
import type { Storage } from "./storage.js";
import { QueryError, type Vector } from "./values.js";
import { delaysNameRemoval, metadataLabels, type Engine } from "./versions.js";

/** A prepared query is valid and compiled, and can be evaluated at any time on any storage. */
export interface PreparedQuery {
  readonly source: string;
  readonly plan: Plan;
  readonly settings: Settings;
}

/** Type-checks a query. For Prometheus 2, `holt_winters` is checked under its Prometheus 3 name. */
function validateFor(query: Query, { prometheus2Behaviour }: Engine): Validation {
  const edits = prometheus2Behaviour.has("olderLanguage") ? renameHoltWinters(query).edits : [];
  const renamed = edits.length > 0 ? parseRemembered(applyEdits(query.source, edits)) : undefined;
  if (!renamed || renamed instanceof SourceError) return validate(query);
  const { type, errors } = validate(renamed);
  return { type, errors: errors.map((error) => ({ ...error, at: query.expr })) };
}

/** Compiles a query, or returns why Prometheus would not load it. May throw a `LimitError`. */
export function prepareQuery(source: string, settings: Settings): PreparedQuery | Finding {
  const query = parseRemembered(source);
  if (query instanceof SourceError) return query.toFinding();
  const { type = "vector", errors } = validateFor(query, settings);
  const refusal = errors[0] ?? unavailableIn(query, settings)[0];
  if (refusal) return refusal;
  try {
    if (type === "matrix" || type === "string")
      throw new QueryError(
        `the result must be an instant vector or a scalar, not ${TYPE_NAMES[type]}`,
      );
    return { source, settings, plan: compile(query.expr, settings) };
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    // Prometheus loads such a query and fails only when evaluating it, so the plan throws later.
    const failing = scalarPlan(spanAt(0, source.length), [], () => {
      throw error;
    });
    return { source, settings, plan: { ...failing, isUnpredictable: true } };
  }
}

/** Throws a `QueryError` where Prometheus would fail, and a `LimitError` at rulefmt's limits. */
export function evaluateQuery(
  { plan, settings }: PreparedQuery,
  storage: Storage,
  time: number,
): Vector {
  const run = new Run(storage, time);
  const vector = run.evaluate(plan, time);
  if (peakOf(plan, run.tallies) > MAX_HELD_SAMPLES) throw tooManySamples();
  if (!delaysNameRemoval(settings)) return vector;
  const names = metadataLabels(settings);
  return requireDistinct(
    vector.map(({ labels, value }) => ({
      labels: labels.dropsName ? labels.without(names).droppingName(false) : labels,
      value,
    })),
  );
}
