import { nodesOfKind, walk, withoutParens, type Expr } from "../../../languages/promql/tree.js";
import type { Finding } from "../../../text/diagnostic.js";
import { quote } from "../../../text/words.js";
import { problem, type CheckDoc, type LintSeverity } from "../../check.js";
import { recover, ServerError, type PrometheusApi, type QueryCost } from "../../live/api.js";
import { costOfQuery, showTime } from "../../live/cost.js";
import { askAboutQuery, type LiveCheck, type ServerContext } from "../../live/live-check.js";

export const queryCost = {
  name: "query/cost",
  description: "Runs a query, and compares its cost with the policy's limits.",
  reason: "A rule runs all day, so a costly one slows the server and every other rule.",
  reports: {
    bug: [
      "More than `maxSeries`, `maxTotalSamples`, `maxPeakSamples` or `maxEvaluationDuration`. The block can give it another severity.",
      "A query that fails on the server.",
    ],
    info: [
      "The number of series and their memory, if the block sets no limit.",
      "A part of the query that a rule records already.",
    ],
  },
  notes: "It needs a server and pint's `cost` block.",
  example: {
    wrong: `
      - record: kiln:celsius:max
        expr: max_over_time(kiln_celsius[5m])`,
    right: `
      - record: kiln:celsius:max
        expr: max(max_over_time(kiln_celsius[5m]))`,
  },
} satisfies CheckDoc;

/** The limits of pint's `cost` block. A value of 0 means that there is no limit. */
export interface CostLimits {
  readonly maxSeries: number;
  readonly maxTotalSamples: number;
  readonly maxPeakSamples: number;
  readonly maxEvaluationDuration: number;
}

export const limitCost = (limits: CostLimits, severity: LintSeverity): LiveCheck => ({
  name: queryCost.name,
  instanceSuffix: `:${limits.maxSeries}`,
  withServer: askAboutQuery(async (query, context) => {
    const { server } = context;
    const { expr } = query;
    if (nodesOfKind(expr, "selector").length === 0) return [];
    const cost = await costOfQuery(query, server.api);
    if (cost instanceof ServerError)
      return [problem(severity, expr, `this fails on ${server.title}: ${cost.message}`)];

    const series = `returns ${cost.series} series${await memoryOf(cost.series, server.api)}`;
    const onServer = (what: string): string => `on ${server.title}, this ${what}`;
    const findings = excesses(cost, limits, series).map((what) =>
      problem(severity, expr, onServer(what)),
    );
    if (cost.series > 0 && Object.values(limits).every((limit) => limit === 0))
      findings.push(problem("info", expr, onServer(series)));
    return [...findings, ...recordedParts(expr, context)];
  }),
});

function excesses(cost: QueryCost, limits: CostLimits, series: string): string[] {
  const { totalSamples = 0, peakSamples = 0, seconds } = cost;
  const over = (amount: number, limit: number, what: string, shown = String(limit)): string[] =>
    limit > 0 && amount > limit ? [`${what}; the limit is ${shown}`] : [];
  const { maxEvaluationDuration: maxSeconds } = limits;
  return [
    ...over(cost.series, limits.maxSeries, series),
    ...over(totalSamples, limits.maxTotalSamples, `reads ${totalSamples} samples`),
    ...over(peakSamples, limits.maxPeakSamples, `holds ${peakSamples} samples at once`),
    ...over(seconds, maxSeconds, `takes ${showTime(seconds)}`, showTime(maxSeconds)),
  ];
}

/** Estimates the memory per series. The query has a result only if the server scrapes itself. */
const BYTES_PER_SERIES =
  "avg(avg_over_time(go_memstats_alloc_bytes[2h]) / avg_over_time(prometheus_tsdb_head_series[2h]))";

async function memoryOf(series: number, api: PrometheusApi): Promise<string> {
  const [estimate] = await api.query(BYTES_PER_SERIES).catch(recover([]));
  const kibibytes = Math.ceil((series * (estimate?.value ?? 0)) / 1024);
  if (!(kibibytes > 0 && Number.isFinite(kibibytes))) return "";
  const size = kibibytes < 10_000 ? `${kibibytes} KiB` : `${Math.round(kibibytes / 1024)} MiB`;
  return `, which take about ${size} when recorded`;
}

function recordedParts(root: Expr, { index, server }: ServerContext): Finding[] {
  const found: Finding[] = [];
  walk(withoutParens(root), (node, ancestors) => {
    const isComputed = node.kind === "call" || node.kind === "aggregation";
    if (!isComputed || ancestors.length === 0 || nodesOfKind(node, "selector").length === 0) return;
    if (found.some(({ at }) => at.start <= node.start && node.end <= at.end)) return;
    // A recording rule that adds labels cannot replace the expression, since its series differ.
    const recorder = index
      .recordersOfExpression(node)
      .find(({ labels, path }) => labels.length === 0 && server.covers(path));
    if (!recorder) return;
    const message = `${quote(recorder.name)} records this; it costs less to read`;
    found.push({ ...problem("info", node, message), quotes: [recorder.name] });
  });
  return found;
}
