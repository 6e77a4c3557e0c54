import {
  ASSUMED_VERSION,
  COLON_IN_LABEL,
  DURATION_ARITHMETIC,
  featuresIn,
  flagNeededIn,
  isMissingFrom,
  UNQUOTED_NAMES_FLAG,
  type FeatureUse,
} from "../languages/promql/features.js";
import { parseRemembered } from "../languages/promql/parse.js";
import { renameHoltWinters } from "../languages/promql/rewrite/prometheus3.js";
import type { Query } from "../languages/promql/tree.js";
import { TYPE_NAMES, validate, type Validation } from "../languages/promql/types/validate.js";
import { SourceError, spanAt, type Finding } from "../text/diagnostic.js";
import { applyEdits } from "../text/edits.js";
import { quote } from "../text/words.js";
import { scalarPlan } from "./basic-plans.js";
import { compile } from "./compile.js";
import type { Labels } from "./labels.js";
import type { Plan, Settings } from "./plan.js";
import { Run } from "./run.js";
import { MAX_HELD_SAMPLES, peakOf, tooManySamples } from "./sample-limit.js";
import type { Storage } from "./storage.js";
import { QueryError, relabelled, requireDistinct, type Vector } from "./values.js";
import { delaysNameRemoval, metadataLabels, type Engine } from "./versions.js";

/** A prepared query is valid and compiled, and can be evaluated at any time on any storage. */
export interface PreparedQuery {
  readonly source: string;
  readonly plan: Plan;
  readonly settings: Settings;
}

function describe({ feature, text }: FeatureUse): string {
  switch (feature.kind) {
    case "function":
      return `${feature.name}()`;
    case "operator":
      return `the operator ${quote(text)}`;
    case "modifier":
      return quote(text);
    case "name":
      return /^["'`]/.test(text) ? feature.name : `the bare name ${quote(text)}`;
    case "literal":
      return feature.name === DURATION_ARITHMETIC ? "a computed duration" : feature.name;
  }
}

/** Finds the syntax in a query that the imitated promtool would refuse, given its version and flags. */
function unavailableIn({ expr }: Query, engine: Engine): Finding[] {
  const version = engine.prometheus2Behaviour.has("olderLanguage") ? "2.42" : ASSUMED_VERSION;
  const enabledFlags: ReadonlySet<string> = engine.features;
  return featuresIn(expr).flatMap((use) => {
    const { feature, at } = use;
    if (isMissingFrom(feature, version))
      return { at, message: `Prometheus ${version} does not know ${describe(use)}` };
    if (feature.name === COLON_IN_LABEL && enabledFlags.has(UNQUOTED_NAMES_FLAG))
      return {
        at,
        message: `with --enable-feature=${UNQUOTED_NAMES_FLAG}, ${feature.name} needs quotes`,
      };
    const flag = flagNeededIn(feature, version);
    if (!flag || enabledFlags.has(flag)) return [];
    return { at, message: `${describe(use)} needs --enable-feature=${flag}` };
  });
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
  const removeName = (labels: Labels): Labels =>
    labels.dropsName ? labels.without(names).droppingName(false) : labels;
  return requireDistinct(relabelled(vector, removeName));
}
