import { hasPlaceholdersOnlyInStrings, isPasted } from "../../containers/placeholders.js";
import { dialectNamed } from "../../languages/dialects.js";
import { parseRemembered } from "../../languages/promql/parse.js";
import type { Query } from "../../languages/promql/tree.js";
import { isValid, validate } from "../../languages/promql/types/validate.js";
import type { DialectName } from "../../options.js";
import { SourceError, type Finding } from "../../text/diagnostic.js";
import { findSignOfMetricsQL, withMetricsQLHint } from "../dialects.js";
import type { Rule } from "../model.js";

/** Returns the type errors for which the server of the query's dialect would refuse a parsed query. */
export const errorsIn = (query: Query): readonly Finding[] =>
  dialectNamed(query.dialect)?.validate(query) ?? validate(query).errors;

/** Returns the syntax and type errors in a query's text. Their spans count in that text. */
export function queryErrors(source: string, dialect: DialectName = "promql"): readonly Finding[] {
  const query = parseRemembered(source, dialectNamed(dialect));
  return query instanceof SourceError ? [query.toFinding()] : errorsIn(query);
}

/** Parses a text as PromQL, and returns undefined unless Prometheus would accept it. */
export function validPromQL(source: string): Query | undefined {
  const query = parseRemembered(source);
  return query instanceof SourceError || !isValid(query) ? undefined : query;
}

/** Returns a query of any dialect as valid PromQL, or undefined when Prometheus would not accept it. */
export function asPromQL(query: Query): Query | undefined {
  if (query.dialect === "promql") return isValid(query) ? query : undefined;
  const isShared = query.dialect === "metricsql" && errorsIn(query).length === 0;
  return isShared ? validPromQL(query.source) : undefined;
}

/** Returns a rule's query in its own dialect, or undefined when its server would refuse it. */
export function validQueryOf({ reading }: Rule): Query | undefined {
  return reading?.query && errorsIn(reading.query).length === 0 ? reading.query : undefined;
}

/** Reduces the PromQL errors of a query that is written in MetricsQL to one error that says so. */
function withOneCause(errors: readonly Finding[], source: string, rule: Rule): readonly Finding[] {
  const [first, second] = errors;
  if (!first || rule.dialect !== "promql") return errors;
  // Where the dialect is not detected, a single error keeps its plain message.
  const isWanted = !!rule.expression?.isDialectAssumed || (!!second && !rule.isVictoriaMetrics);
  const sign = isWanted ? findSignOfMetricsQL(source) : undefined;
  if (!sign) return errors;
  const cause = errors.find(({ at }) => at.start === sign.start) ?? first;
  return [{ ...cause, message: withMetricsQLHint(cause.message, source) }];
}

/** Returns the errors in a rule's query, or undefined when a placeholder or another language prevents checking. */
export function syntaxErrorsOf(rule: Rule): readonly Finding[] | undefined {
  const { reading, expression, isStrict } = rule;
  if (!reading || !expression) return undefined;
  if (reading.query) return withOneCause(errorsIn(reading.query), reading.query.source, rule);
  if (expression.withHoles) return undefined;
  const { source, dialect } = expression;
  const errors = (): readonly Finding[] => withOneCause(queryErrors(source, dialect), source, rule);
  const { severity, code, at } = reading.problem;
  if (severity !== "note") return errors();
  if (code !== "placeholder" || !isStrict) return undefined;
  if (isPasted(source, at)) return errors();
  const certain = hasPlaceholdersOnlyInStrings(source) ? errors() : [];
  return certain.length > 0 ? certain : undefined;
}
