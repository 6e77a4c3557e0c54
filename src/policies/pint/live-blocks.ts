import type { RE2JS } from "re2js";
import type { Rule } from "../../rules/model.js";
import { SEVERITIES } from "../../lint/check.js";
import { countAlerts } from "../../lint/checks/live/alerts-count.js";
import { limitCost } from "../../lint/checks/live/query-cost.js";
import { followLinks } from "../../lint/checks/live/rule-link.js";
import type { LiveCheck } from "../../lint/live/live-check.js";
import { parseSelector, type Matchers } from "../../lint/live/selectors.js";
import { DEFAULT_SERIES_SETTINGS, type SeriesSettings } from "../../lint/live/series/settings.js";
import { headers, seconds, secondsOverZero } from "../connection.js";
import { anchored } from "../pattern.js";
import {
  choice,
  list,
  listOrEmpty,
  mapOf,
  numberOrZero,
  optional,
  raw,
  refuse,
  repeated,
  splitLabel,
  table,
  text,
  unlessEmpty,
  unused,
  withDefault,
  type Field,
  type Fields,
  type Parser,
  type Setting,
  type Values,
} from "../settings.js";
import { patterns } from "./paths.js";
import { wholePattern } from "./templated-pattern.js";

// This file reads pint's blocks for the checks that need a server or the network. Their keys are
// always checked, but their values are read only with `--online` or `--prometheus`.

export interface LiveBlock {
  readonly name: string;
  readonly read: () => LiveCheck;
}

/** Makes a parser that checks a block's keys now, and returns a callback to read the values. */
const deferredBlock =
  <F extends Fields>(fields: F): Parser<() => Values<F>> =>
  (setting) => {
    table("setting", unused(...Object.keys(fields)))(setting);
    return () => table("setting", fields)(setting);
  };

const COMMON = { severity: unlessEmpty(choice("severity", SEVERITIES)), comment: optional(text) };

function liveBlock<F extends Fields>(
  name: string,
  fields: F,
  build: (values: Values<F> & Values<typeof COMMON>) => LiveCheck,
): Parser<LiveBlock> {
  return (setting) => {
    const readValues = deferredBlock({ ...COMMON, ...fields })(setting);
    const read = (): LiveCheck => {
      const values = readValues() as Parameters<typeof build>[0];
      return { ...build(values), remark: values.comment?.shown.trim() };
    };
    return { name, read };
  };
}

const secondsOr =
  (fallback: number, parse = secondsOverZero): Field<number> =>
  (...args) =>
    unlessEmpty(parse)(...args) ?? fallback;

const cost = liveBlock(
  "query/cost",
  {
    maxSeries: numberOrZero,
    maxPeakSamples: numberOrZero,
    maxTotalSamples: numberOrZero,
    maxEvaluationDuration: secondsOr(0, seconds),
  },
  ({ maxSeries, maxPeakSamples, maxTotalSamples, maxEvaluationDuration, severity = "bug" }) =>
    limitCost({ maxSeries, maxPeakSamples, maxTotalSamples, maxEvaluationDuration }, severity),
);

const alerts = liveBlock(
  "alerts/count",
  {
    range: secondsOr(86_400),
    step: secondsOr(60),
    resolve: secondsOr(300, seconds),
    minCount: numberOrZero,
  },
  ({ severity = "info", at, ...settings }) => {
    if (settings.minCount === 0 && severity !== "info")
      refuse(at, 'with this severity every alert would be a problem; set "minCount"');
    return countAlerts({ ...settings, severity });
  },
);

const link: Parser<LiveBlock> = (setting) => {
  const { label, body } = splitLabel(raw, setting);
  const fields = { uri: unlessEmpty(text), timeout: secondsOr(60), headers };
  return liveBlock("rule/link", fields, ({ uri, timeout, headers, severity = "bug" }) => {
    const pattern = wholePattern(label);
    const targetOf = (url: string, rule: Rule): string | undefined =>
      rewrite(url, pattern.regexpFor(rule), uri?.text);
    const aliases = [pattern.source, anchored(pattern.source)].map((id) => `rule/link(${id})`);
    return { ...followLinks({ targetOf, timeout, headers, severity }), aliases };
  })(body);
};

/**
 * Returns undefined if `url` does not match `pattern`. Otherwise returns `target` with `$1`, `${1}`
 * and `$name` replaced by the pattern's groups, or `url` itself if there is no target.
 */
function rewrite(url: string, pattern: RE2JS, target: string | undefined): string | undefined {
  const matcher = pattern.matcher(url);
  if (!matcher.find()) return undefined;
  const groupOf = (name: string): string => {
    const index = /^\d+$/.test(name) ? Number(name) : pattern.namedGroups()[name];
    const exists = typeof index === "number" && index <= pattern.groupCount();
    return exists ? (matcher.group(index) ?? "") : "";
  };
  const fill = (found: string, braced?: string, bare?: string): string =>
    found === "$$" ? "$" : groupOf(braced ?? bare ?? "");
  return target?.replace(/\$(?:\$|\{(\w+)\}|(\w+))/g, fill) ?? url;
}

/** These are the parsers for the blocks inside pint's `rule` block that need the network. */
export const LIVE_BLOCKS = { cost: optional(cost), alerts: optional(alerts), link: repeated(link) };

const selectorIn = (source: string, at: Setting): Matchers =>
  parseSelector(source) ?? refuse(at, 'expected a selector, such as up{job="kiln"}');

const ignoredLabels: Parser<SeriesSettings["ignoreLabelsValue"]> = (setting) =>
  [...mapOf(raw)(setting)].map(([selector, labels]) => ({
    selector: selectorIn(selector, labels),
    labels: list(text)(labels).map((label) => label.text),
  }));

/** Parses the body of pint's `check "promql/series"` block. The callback reads its values. */
export const seriesBlock: Parser<() => SeriesSettings> = deferredBlock({
  ignoreMetrics: patterns,
  ignoreLabelsValue: withDefault(ignoredLabels, []),
  ignoreMatchingElsewhere: listOrEmpty((item) => selectorIn(text(item).text, item)),
  lookbackRange: secondsOr(DEFAULT_SERIES_SETTINGS.lookbackRange),
  lookbackStep: secondsOr(DEFAULT_SERIES_SETTINGS.lookbackStep),
  fallbackTimeout: secondsOr(DEFAULT_SERIES_SETTINGS.fallbackTimeout, seconds),
});
