import { formatDuration, metricNameOf, signedValue } from "../../../languages/promql/literals.js";
import {
  functionNameOf,
  nodesOfKind,
  withoutModifiers,
  withoutParens,
  type Call,
  type Expr,
  type Range,
  type Selector,
} from "../../../languages/promql/tree.js";
import type { Rule } from "../../../rules/model.js";
import type { Finding } from "../../../text/diagnostic.js";
import { quote } from "../../../text/words.js";
import { problem } from "../../check.js";
import type { Facts } from "../../live/facts.js";
import {
  askAboutQuery,
  askEach,
  type BuiltInLiveCheck,
  type ServerContext,
} from "../../live/live-check.js";
import {
  isCounter,
  isNamedLikeCounter,
  requireMetadata,
  typesOf,
} from "../../live/metric-types.js";

const COUNTER_FUNCTIONS = ["rate", "irate", "increase"];
const NEED_TWO_SAMPLES = [...COUNTER_FUNCTIONS, "deriv", "delta", "idelta"];
const NON_COUNTER_TYPES = ["gauge", "gaugehistogram", "info", "stateset"];

export const promqlRate = {
  name: "promql/rate",
  description: "Finds a rate that is empty or wrong for the data that the server has.",
  reason: "A rate needs two samples in its range, and takes every drop for the reset of a counter.",
  reports: {
    bug: [
      "A range shorter than two scrape intervals, in `rate`, `irate`, `increase`, `deriv`, `delta` or `idelta`.",
      "`rate`, `irate` or `increase` of a metric that its targets declare as a gauge.",
      "The same of a metric that a rule records as the sum of a counter.",
    ],
    warning: ["The same where the summed metric's type is not known."],
  },
  notes:
    "It needs a server, or for the range `scrapeInterval` under `server`. A selector that names a job is held to that job's interval.",
  example: {
    wrong: `
      - alert: KilnIdle
        expr: rate(kiln_firings_total[1m]) == 0`,
    right: `
      - alert: KilnIdle
        expr: rate(kiln_firings_total[5m]) == 0`,
  },
  notFor: ["metricsql"],
  withFacts: askAboutQuery(({ expr }, facts) =>
    askEach(ratesIn(expr, NEED_TWO_SAMPLES), (rate) => checkRange(rate, facts)),
  ),
  withServer: askAboutQuery(async ({ expr }, context) => {
    const rates = ratesIn(expr, COUNTER_FUNCTIONS);
    const findings = await askEach(rates, (rate) => checkType(rate, context));
    if (rates.length > 0 && findings.length === 0) await requireMetadata(context.server.api);
    return findings;
  }),
} satisfies BuiltInLiveCheck;

interface Rate {
  readonly call: Call;
  readonly range: Range;
  readonly selector: Selector;
  /** Whether the range is `anchored` or `smoothed`, and so also uses the samples around it. */
  readonly isExtended: boolean;
}

export function ratesIn(root: Expr, functions: readonly string[]): Rate[] {
  return nodesOfKind(root, "call").flatMap((call) => {
    const [argument] = call.args.items;
    if (!argument || !functions.includes(call.name.text)) return [];
    const range = withoutModifiers(withoutParens(argument));
    if (range.kind !== "range" || range.colon) return [];
    const selector = withoutModifiers(range.expr);
    const isExtended = nodesOfKind(argument, "modifier").some(({ value }) => !value);
    return selector.kind === "selector" ? { call, range, selector, isExtended } : [];
  });
}

async function checkRange(rate: Rate, facts: Facts): Promise<Finding[]> {
  const { call, range, selector, isExtended } = rate;
  const seconds = signedValue(range.duration, true);
  if (seconds === undefined || isExtended) return [];
  const interval = await facts.scrapeInterval(selector);
  if (seconds >= 2 * interval.value) return [];
  const message = `${call.name.text}() needs two samples, and ${interval.serverTitle} scrapes every ${formatDuration(interval.value)}; make this range ${formatDuration(2 * interval.value)} or longer`;
  return [problem("bug", range.duration, message)];
}

async function checkType({ call, selector }: Rate, context: ServerContext): Promise<Finding[]> {
  const { server, index } = context;
  const metric = metricNameOf(selector);
  if (metric === undefined) return [];
  const [summed] = index.recordersOf(metric).flatMap((rule) => metricSummedBy(rule) ?? []);
  const types = await typesOf(summed ?? metric, server.api);
  const name = `${call.name.text}()`;

  if (types.length > 0 && types.every((type) => NON_COUNTER_TYPES.includes(type))) {
    const what =
      summed === undefined ? quote(metric) : `${quote(metric)} sums ${quote(summed)}, which`;
    const message = `${name} is for counters, and ${what} is a ${types[0] ?? ""} on ${server.title}; use deriv() or delta()`;
    return [problem("bug", selector, message)];
  }
  if (summed === undefined) return [];
  const message = `${quote(metric)} is recorded as a sum of ${quote(summed)}, so ${name} takes the reset of one counter for a reset of all; record the sum of the rates`;
  const isCertain = isCounter(types) || isNamedLikeCounter(summed);
  return [problem(isCertain ? "bug" : "warning", selector, message)];
}

function metricSummedBy({ query }: Rule): string | undefined {
  const root = query && withoutParens(query.expr);
  if (root?.kind !== "aggregation" || !["sum", "avg"].includes(functionNameOf(root)))
    return undefined;
  const [argument] = root.args.items.map(withoutParens).map(withoutModifiers);
  return argument?.kind === "selector" ? metricNameOf(argument) : undefined;
}
