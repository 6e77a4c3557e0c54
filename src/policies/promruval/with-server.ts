import { METRIC_NAME } from "../../languages/promql/literals.js";
import { nodesOfKind, type Query } from "../../languages/promql/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { ServerError, type PrometheusApi } from "../../lint/live/api.js";
import { costOfQuery, showTime } from "../../lint/live/cost.js";
import { askAboutQuery, askEach, type ServerContext } from "../../lint/live/live-check.js";
import { matchersOf, showSelector, writeSelector } from "../../lint/live/selectors.js";
import { nearestTo } from "../../lint/live/series/nearest.js";
import { NEEDS_SERVER } from "../../lint/not-run.js";
import { labelsUsed } from "../requirements/query-labels.js";
import { deferred, numberOrZero, optional, text, type Fields, type Values } from "../settings.js";
import { goSeconds } from "./parameters.js";
import { define, type Definition } from "./validation.js";

// This file defines promruval's validations that query a server. A limit of 0 means no limit.

type ServerCheck = (query: Query, api: PrometheusApi, context: ServerContext) => Promise<Finding[]>;

const onServer = <F extends Fields>(
  params: F,
  build: (values: Values<F>) => ServerCheck,
): Definition =>
  define(params, (values) => ({
    notRun: { what: "", why: NEEDS_SERVER },
    readLive() {
      const ask = build(values);
      const withServer = askAboutQuery<ServerContext>((query, context) =>
        ask(query, context.server.api, context),
      );
      return { withServer };
    },
  }));

const amount = deferred(numberOrZero);
const timeLimit = deferred(optional((at) => ({ seconds: goSeconds(at), shown: text(at).shown })));

const expressionCanBeEvaluated = onServer(
  { timeSeriesLimit: amount, evaluationDurationLimit: timeLimit },
  (params) => {
    const [maxSeries, maxTime] = [params.timeSeriesLimit(), params.evaluationDurationLimit()];
    return async (query, api, { server, period }) => {
      const at = query.expr;
      const cost = await costOfQuery(query, api, period.offset);
      if (cost instanceof ServerError)
        return [{ at, message: `this fails on ${server.title}: ${cost.message}` }];
      const excesses: string[] = [];
      if (maxSeries > 0 && cost.series > maxSeries)
        excesses.push(`returns ${cost.series} series; the limit is ${maxSeries}`);
      if (maxTime?.seconds && cost.seconds > maxTime.seconds)
        excesses.push(`takes ${showTime(cost.seconds)}; the limit is ${maxTime.shown}`);
      return excesses.map((what) => ({ at, message: `on ${server.title}, this ${what}` }));
    };
  },
);

const expressionUsesExistingLabels = onServer({}, () => async ({ expr }, api, context) => {
  const used = labelsUsed(expr).filter(({ name }) => name !== METRIC_NAME);
  const known = used.length > 0 ? await api.labelNames(context.period) : [];
  return used
    .filter(({ name }) => !known.includes(name))
    .map(({ at, name }) => {
      const { advice } = nearestTo(name, api.withoutSecrets(known, name));
      return { at, message: `${context.server.title} has no label ${quote(name)}${advice}` };
    });
});

const expressionSelectorsMatchesAnything = onServer({ maximumMatchingSeries: amount }, (params) => {
  const max = params.maximumMatchingSeries();
  return ({ expr }, api, { server, period }) =>
    askEach(nodesOfKind(expr, "selector"), async (at) => {
      const matchers = matchersOf(at);
      const series = await api.countSeries(writeSelector(matchers), period);
      const start = `on ${server.title}, ${quote(showSelector(matchers))} matches`;
      if (series === 0) return [{ at, message: `${start} no series` }];
      const isOver = max > 0 && series > max;
      return isOver ? [{ at, message: `${start} ${series} series; the limit is ${max}` }] : [];
    });
});

export const WITH_SERVER = {
  expressionCanBeEvaluated,
  expressionUsesExistingLabels,
  expressionSelectorsMatchesAnything,
};
