import { matcherValue, METRIC_NAME } from "../../../languages/promql/literals.js";
import { selects } from "../../../languages/promql/regexp.js";
import { nodesOfKind, type Expr, type Selector } from "../../../languages/promql/tree.js";
import type { Finding } from "../../../text/diagnostic.js";
import type { Span } from "../../../text/edits.js";
import { inSource } from "../../../text/located-text.js";
import { quote } from "../../../text/words.js";
import { problem } from "../../check.js";
import { askEach, type BuiltInLiveCheck, type ServerContext } from "../../live/live-check.js";
import { isNamedLikeCounter } from "../../live/metric-types.js";
import { hasAllMatchers, matchersOf, valueOfLabel, type Matchers } from "../../live/selectors.js";
import { SeriesComments } from "../../live/series/comments.js";
import { searchOtherServers } from "../../live/series/other-servers.js";
import { hasLabel, SelectorDiagnosis, type Explanation } from "../../live/series/explain.js";
import { nearestTo } from "../../live/series/nearest.js";
import { neededSelectors } from "../../live/series/needed-selectors.js";
import { SeriesHistory } from "../../live/series/history.js";

export const promqlSeries = {
  name: "promql/series",
  description:
    "Finds a selector that matches nothing on the server, and says which part of it fails.",
  reason: "A misspelt metric is valid PromQL, and its alert never fires.",
  reports: {
    bug: [
      "A metric, a label or a value that the server has not had in the last 7 days, with the nearest one that it has.",
      "Matchers that each find series, but never the same ones.",
      "Series that have been gone for over 2 hours.",
      "`ALERTS` for an alert that no rule defines and the server has not had.",
    ],
    warning: ["Series that come and go.", "A comment for this check that has no effect."],
    info: [
      "A missing metric that a linted rule records.",
      'An error counter, or a value such as `code="503"`, that has not appeared yet and looks like no typo.',
    ],
  },
  notes:
    "It needs a server. It skips a selector with an `or vector(…)` fallback, and a bare right side of `unless`. The server's downtime does not count as a gap.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celcius < 200`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200`,
  },
  async withServer(rule, context) {
    if (!rule.query) return [];
    const { expr } = rule.query;
    const comments = new SeriesComments(rule, context.clock);
    const findings = await askEach(neededSelectors(expr), (selector) =>
      checkSelector(selector, expr, comments, context),
    );
    return [
      ...findings.map((found) => inSource(rule.expr, found)),
      ...comments.mistakes(nodesOfKind(expr, "selector").map(matchersOf)),
    ];
  },
} satisfies BuiltInLiveCheck;

async function checkSelector(
  selector: Selector,
  root: Expr,
  comments: SeriesComments,
  context: ServerContext,
): Promise<Finding[]> {
  const written = matchersOf(selector);
  const name = valueOfLabel(written, METRIC_NAME) ?? "";
  if (comments.disables(written)) return [];
  if (name === "ALERTS" || name === "ALERTS_FOR_STATE") return checkAlerts(selector, context);

  const matchers = withoutIgnoredValues(written, comments, context);
  const isCounter = isNamedLikeCounter(name) || isRated(selector, root);
  const subject = { matchers, minAge: comments.minAgeOf(written), isCounter };
  const { ignoreMetrics } = context.seriesSettings;
  const explanations = await new SelectorDiagnosis(subject, context).explain();
  return askEach(explanations, async (explanation) => {
    const { severity, message, isUnknownMetric } = explanation;
    const others = isUnknownMetric ? await searchOtherServers(matchers, context) : undefined;
    if (others?.isIgnored) return [];
    const isIgnored = severity === "bug" && ignoreMetrics.some((pattern) => pattern.test(name));
    const text = others?.remark ? `${message} (${others.remark})` : message;
    const kind = severity === "info" ? "series-yet-to-come" : undefined;
    return [problem(isIgnored ? "warning" : severity, spanOf(explanation, selector), text, kind)];
  });
}

/** Relaxes matchers on labels with ignored values: `code="500"` becomes `code!=""`. */
function withoutIgnoredValues(
  matchers: Matchers,
  comments: SeriesComments,
  { seriesSettings }: ServerContext,
): Matchers {
  const ignored = seriesSettings.ignoreLabelsValue
    .filter(({ selector }) => hasAllMatchers(matchers, selector))
    .flatMap(({ labels }) => labels)
    .concat(comments.ignoredLabelsOf(matchers));
  return matchers.flatMap((matcher) => {
    if (!ignored.includes(matcher.label)) return matcher;
    return selects(matcher, "") ? [] : hasLabel(matcher.label);
  });
}

const isRated = (selector: Selector, root: Expr): boolean =>
  nodesOfKind(root, "call").some(
    ({ name, start, end }) =>
      /^(?:i?rate|increase)$/.test(name.text) && start < selector.start && selector.end < end,
  );

function spanOf({ matcher }: Explanation, selector: Selector): Span {
  const onLabel = selector.matchers?.items.filter(
    (item) => matcherValue(item).label === matcher?.label,
  );
  const exact = onLabel?.find((item) => matcherValue(item).value === matcher?.value);
  return exact ?? onLabel?.[0] ?? selector;
}

/** Checks the alert name in `ALERTS{…}` against the rules first, as an idle alert has no series. */
async function checkAlerts(selector: Selector, context: ServerContext): Promise<Finding[]> {
  const { index, server, seriesSettings } = context;
  const matchers = matchersOf(selector);
  const alert = valueOfLabel(matchers, "alertname");
  if (!alert || index.alertNames.includes(alert)) return [];
  const series = matchers.filter(({ label }) => label === METRIC_NAME || label === "alertname");
  const history = new SeriesHistory(server, seriesSettings);
  if (await history.hasHad(series)) return [];
  const { advice } = nearestTo(alert, index.alertNames);
  const message = `no rule defines the alert ${quote(alert)}, and ${server.title} has not had it ${history.period}${advice}`;
  return [problem("bug", selector, message)];
}
