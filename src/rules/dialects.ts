import { EDITIONS } from "../editions.js";
import { dialectNamed } from "../languages/dialects.js";
import { codeOf } from "../languages/promql/lexemes.js";
import { matcherValues, METRIC_NAME } from "../languages/promql/literals.js";
import { parseRemembered } from "../languages/promql/parse.js";
import { walk, type Query } from "../languages/promql/tree.js";
import { OPTIONS, type DialectName, type FormatOptions } from "../options.js";
import { SourceError } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";

// The signs of an expression's language. Valid PromQL makes none of this load a dialect.

/** `auto` goes by the signs. `undetected` reads PromQL, and leaves alone what looks like LogQL. */
export type DialectChoice = DialectName | "auto" | "undetected";

export function dialectChoiceOf(
  options: Pick<FormatOptions, "edition" | "dialect">,
): DialectChoice {
  const { edition = OPTIONS.edition.default, dialect = OPTIONS.dialect.default } = options;
  return dialect === "auto" && !EDITIONS[edition].detectsDialects ? "undetected" : dialect;
}

/** A stream selector, and then a line filter or a pipeline stage. */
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

/** Whether an expression has syntax that only LogQL has, outside the actions of a template. */
export function hasLogQLSyntax(source: string): boolean {
  if (!/[|!]|bytes_rate|bytes_over_time|approx_topk/.test(source)) return false;
  const written = source.replace(ACTION, "_");
  if (findLogPipeline(written)) return true;
  const outsideBraces = codeOf(written).replace(/\{[^{}]*\}/g, "");
  return LOGQL_FUNCTION.test(outsideBraces) || STAGE.test(outsideBraces);
}

const LOG_FUNCTIONS = /^(?:rate|bytes_rate|(?:count|bytes|absent)_over_time)$/;

/** `rate({app="x"}[5m])` is valid in both languages. Every selector has to have that form. */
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

/** The functions that only LogQL has, and the marks of a manifest for Loki's ruler. */
const SIGN_OF_LOKI = /\bbytes_(?:rate|over_time)\s*\(|\bloki\.grafana\.com\/|\bloki_rule\b/;
const LOKI_IN_PATH = /(?<![a-z])loki(?![a-z])/i;

export const hasSignOfLoki = (text: string, path = ""): boolean =>
  LOKI_IN_PATH.test(path) || SIGN_OF_LOKI.test(text);

export const VICTORIAMETRICS_ADVICE =
  "if this is for VictoriaMetrics, set `dialect: metricsql` or pass `--dialect metricsql`";

/**
 * The hint for an expression that Prometheus refuses and VictoriaMetrics takes. MetricsQL takes so
 * many slips of PromQL that the expression alone must not decide. This loads its grammar.
 */
export function withMetricsQLHint(message: string, source: string): string {
  const hint = `it is valid MetricsQL, so ${VICTORIAMETRICS_ADVICE}`;
  return isValidMetricsQL(source) ? `${message}; ${hint}` : message;
}

export function isValidMetricsQL(source: string): boolean {
  const metricsql = dialectNamed("metricsql");
  const query = parseRemembered(source, metricsql);
  return !(query instanceof SourceError) && metricsql?.validate(query).length === 0;
}
