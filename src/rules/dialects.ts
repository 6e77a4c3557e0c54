import type { QuerySite } from "../containers/container.js";
import { EDITIONS } from "../editions.js";
import { dialectNamed } from "../languages/dialects.js";
import { codeOf } from "../languages/promql/lexemes.js";
import { matcherValues, METRIC_NAME } from "../languages/promql/literals.js";
import { parseRemembered } from "../languages/promql/parse.js";
import { walk, type Query } from "../languages/promql/tree.js";
import { OPTIONS, type DialectName, type FormatOptions } from "../options.js";
import { SourceError } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import type { Expression } from "./model.js";

// These heuristics tell PromQL from MetricsQL and LogQL. None of them loads a dialect for valid PromQL.

/** `auto` detects each query's dialect. `undetected` reads PromQL, and skips queries that look like LogQL. */
export type DialectChoice = DialectName | "auto" | "undetected";

export function dialectChoiceOf(options: FormatOptions): DialectChoice {
  const { edition = OPTIONS.edition.default, dialect = OPTIONS.dialect.default } = options;
  return dialect === "auto" && !EDITIONS[edition].detectsDialects ? "undetected" : dialect;
}

/** Matches a LogQL stream selector that a line filter or a pipeline stage follows, as in `{a="b"} |= "c"`. */
const LOG_PIPELINE =
  /(?<![\w:]\s*)\{[^{}]*\}\s*(?:\[[^[\]]*\]\s*)?(\|[=~>]?(?!\|)|![=~>](?=\s*"))/d;

export function findLogPipeline(source: string): Span | undefined {
  if (!source.includes("|") && !/\}\s*(?:\[[^[\]]*\]\s*)?!/.test(source)) return undefined;
  const [start, end] = LOG_PIPELINE.exec(codeOf(source))?.indices?.[1] ?? [];
  return start === undefined || end === undefined ? undefined : { start, end };
}

const ACTION = /\{\{[^{}\n]*\}\}|\{%[^{}\n]*%\}|\$\{[^{}\n]*\}/g;
const LOGQL_FUNCTION = /(?<![\w:.])(?:bytes_rate|bytes_over_time|approx_topk)\s*\(/;
const STAGE =
  /(?<!\|)\|(?:[=~>]\s*"|\s*(?:json|logfmt|regexp|pattern|unpack|unwrap|line_format|label_format)\b)/;

/** Returns true when a query has syntax that only LogQL has, outside the actions of a template. */
export function hasLogQLSyntax(source: string): boolean {
  if (!/[|!]|bytes_rate|bytes_over_time|approx_topk/.test(source)) return false;
  const written = source.replace(ACTION, "_");
  if (findLogPipeline(written)) return true;
  const outsideBraces = codeOf(written).replace(/\{[^{}]*\}/g, "");
  return LOGQL_FUNCTION.test(outsideBraces) || STAGE.test(outsideBraces);
}

const LOG_FUNCTIONS = /^(?:rate|bytes_rate|(?:count|bytes|absent)_over_time)$/;

/** Returns true when every selector is used as in `rate({app="x"}[5m])`, which is valid LogQL too. */
export function couldBeLogQL(query: Query): boolean {
  let selectors = 0;
  let streams = 0;
  walk(query.expr, (node, ancestors) => {
    if (node.kind !== "selector") return;
    selectors++;
    const call = ancestors.findLast((ancestor) => ancestor.kind === "call");
    const isNamed = node.name ?? matcherValues(node).find(({ label }) => label === METRIC_NAME);
    const isRange = ancestors.some((ancestor) => ancestor.kind === "range");
    if (!isNamed && isRange && call && LOG_FUNCTIONS.test(call.name.text)) streams++;
  });
  return selectors > 0 && streams === selectors;
}

/** Matches a function that only LogQL has, or the API group or label of a manifest for Loki's ruler. */
const SIGN_OF_LOKI = /\bbytes_(?:rate|over_time)\s*\(|\bloki\.grafana\.com\/|\bloki_rule\b/;
const LOKI_IN_PATH = /(?<![a-z])loki(?![a-z])/i;

export const hasSignOfLoki = (text: string, path = ""): boolean =>
  LOKI_IN_PATH.test(path) || SIGN_OF_LOKI.test(text);

export const VICTORIAMETRICS_ADVICE =
  "if this is for VictoriaMetrics, set `dialect: metricsql` or pass `--dialect metricsql`";

/** Adds the advice to set the dialect to a PromQL error's message, if the query shows MetricsQL. */
export function withMetricsQLHint(message: string, source: string): string {
  if (!findSignOfMetricsQL(source)) return message;
  // A PromQL function with a similar name is no help to someone who means MetricsQL's function.
  const fault = message.replace(/^(unknown function "[^"]*"); .*/, "$1");
  return `${fault}; it is valid MetricsQL, so ${VICTORIAMETRICS_ADVICE}`;
}

/**
 * Returns the syntax or function that only MetricsQL has, if the query is valid MetricsQL. Validity
 * alone is no sign, because MetricsQL accepts many mistakes in PromQL, such as `rate(a)`.
 */
export function findSignOfMetricsQL(source: string): Span | undefined {
  const metricsql = dialectNamed("metricsql");
  const query = parseRemembered(source, metricsql);
  if (query instanceof SourceError || metricsql?.validate(query).length !== 0) return undefined;
  return metricsql.findOwnSyntax?.(query);
}

export type ChosenDialect = Pick<Expression, "dialect" | "isDialectAssumed">;

type Site = Pick<QuerySite, "source" | "document" | "impliedDialect">;

/** Returns a function that tells the dialect of each of a file's queries. */
export function dialectChooser(
  choice: DialectChoice,
  sites: readonly Site[],
): (site: Site) => ChosenDialect {
  const known = (dialect: DialectName): ChosenDialect => ({ dialect, isDialectAssumed: false });
  if (choice !== "auto") return () => known(choice === "undetected" ? "promql" : choice);

  const detect = (site: Site): DialectName | undefined =>
    site.impliedDialect?.() ?? (hasLogQLSyntax(site.source) ? "logql" : undefined);
  const detected = new Map(sites.map((site) => [site, detect(site)]));
  const lokiDocuments = new Set(
    sites.filter((site) => detected.get(site) === "logql").map(({ document }) => document),
  );
  return (site) => {
    const isAmongLogQL = lokiDocuments.has(site.document) && readsOnlyStreams(site.source);
    const dialect = detected.get(site) ?? (isAmongLogQL ? "logql" : undefined);
    return dialect ? known(dialect) : { dialect: "promql", isDialectAssumed: true };
  };
}

/** Returns true when a query could be LogQL. Invalid PromQL counts if it has a nameless selector. */
function readsOnlyStreams(source: string): boolean {
  const query = parseRemembered(source);
  return query instanceof SourceError ? /\(\s*\{(?![{%])/.test(source) : couldBeLogQL(query);
}
