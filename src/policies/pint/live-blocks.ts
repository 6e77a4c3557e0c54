import type { RE2JS } from "re2js";
import type { Finding } from "../../text/diagnostic.js";
import { SEVERITIES } from "../../lint/check.js";
import { countAlerts } from "../../lint/checks/live/alerts-count.js";
import { limitCost } from "../../lint/checks/live/query-cost.js";
import { followLinks } from "../../lint/checks/live/rule-link.js";
import type { Ask, LiveCheck } from "../../lint/live/live-check.js";
import { parseSelector, type Matchers } from "../../lint/live/selectors.js";
import { DEFAULT_SERIES_SETTINGS, type SeriesSettings } from "../../lint/live/series/settings.js";
import { headers, seconds, secondsOverZero } from "../connection.js";
import { anchored } from "../pattern.js";
import {
  choice,
  labelled,
  later,
  list,
  mapOf,
  number,
  optional,
  preset,
  raw,
  refuse,
  repeated,
  table,
  text,
  unlessEmpty,
  type Parser,
  type Setting,
  type Text,
} from "../settings.js";
import { patterns } from "./servers.js";
import { wholePattern } from "./templated-pattern.js";

// The blocks that set up checks which ask a server. Their values are read only for such a run.

export interface LiveBlock {
  readonly name: string;
  readonly read: () => LiveCheck;
}

const COMMON = {
  severity: later(unlessEmpty(choice("severity", SEVERITIES))),
  comment: later(optional(text)),
};

const amount = later(preset(number, 0));

function withComment(check: LiveCheck, comment: Text | undefined): LiveCheck {
  const remark = comment?.shown.trim();
  if (!remark) return check;
  const remarked =
    <Source>(ask: Ask<Source>): Ask<Source> =>
    async (rule, source) => {
      const findings: Finding[] = await ask(rule, source);
      return findings.map((found) => ({ ...found, message: `${found.message} (${remark})` }));
    };
  const { withServer, withLinks } = check;
  return {
    ...check,
    ...(withServer && { withServer: remarked(withServer) }),
    ...(withLinks && { withLinks: remarked(withLinks) }),
  };
}

const cost: Parser<LiveBlock> = (setting) => {
  const block = table("setting", {
    ...COMMON,
    maxSeries: amount,
    maxPeakSamples: amount,
    maxTotalSamples: amount,
    maxEvaluationDuration: later(unlessEmpty(seconds)),
  })(setting);
  const read = (): LiveCheck => {
    const limits = {
      maxSeries: block.maxSeries(),
      maxPeakSamples: block.maxPeakSamples(),
      maxTotalSamples: block.maxTotalSamples(),
      maxEvaluationDuration: block.maxEvaluationDuration() ?? 0,
    };
    return withComment(limitCost(limits, block.severity() ?? "bug"), block.comment());
  };
  return { name: "query/cost", read };
};

const alerts: Parser<LiveBlock> = (setting) => {
  const block = table("setting", {
    ...COMMON,
    range: later(unlessEmpty(secondsOverZero)),
    step: later(unlessEmpty(secondsOverZero)),
    resolve: later(unlessEmpty(seconds)),
    minCount: amount,
  })(setting);
  const read = (): LiveCheck => {
    const [minCount, severity] = [block.minCount(), block.severity() ?? "info"];
    if (minCount === 0 && severity !== "info")
      refuse(block.at, 'with this severity every alert would be a problem; set "minCount"');
    const check = countAlerts({
      range: block.range() ?? 86_400,
      step: block.step() ?? 60,
      resolve: block.resolve() ?? 300,
      minCount,
      severity,
    });
    return withComment(check, block.comment());
  };
  return { name: "alerts/count", read };
};

const link: Parser<LiveBlock> = (setting) => {
  const block = labelled(
    raw,
    table("setting", {
      ...COMMON,
      uri: later(unlessEmpty(text)),
      timeout: later(unlessEmpty(secondsOverZero)),
      headers: later(preset(headers, {})),
    }),
  )(setting);
  const read = (): LiveCheck => {
    const [pattern, uri] = [wholePattern(block.label), block.uri()];
    const check = followLinks({
      targetOf: (url, rule) => rewrite(url, pattern.regexpFor(rule), uri?.text),
      timeout: block.timeout() ?? 60,
      headers: block.headers(),
      severity: block.severity() ?? "bug",
    });
    const aliases = [pattern.source, anchored(pattern.source)].map((id) => `${check.name}(${id})`);
    return withComment({ ...check, aliases }, block.comment());
  };
  return { name: "rule/link", read };
};

/** In `target`, `$1`, `${1}` and `$name` stand for the pattern's groups, as in Go. */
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

/** The blocks inside `rule`. */
export const LIVE_BLOCKS = { cost: optional(cost), alerts: optional(alerts), link: repeated(link) };

const selectorIn = (source: string, at: Setting): Matchers =>
  parseSelector(source) ?? refuse(at, 'expected a selector, such as up{job="kiln"}');

const ignoredLabels: Parser<SeriesSettings["ignoreLabelsValue"]> = (setting) =>
  [...mapOf(raw)(setting)].map(([selector, labels]) => ({
    selector: selectorIn(selector, labels),
    labels: list(text)(labels).map((label) => label.text),
  }));

/** The body of `check "promql/series"`. */
export const seriesBlock: Parser<() => SeriesSettings> = (setting) => {
  const block = table("setting", {
    ignoreMetrics: later(patterns),
    ignoreLabelsValue: later(preset(ignoredLabels, [])),
    ignoreMatchingElsewhere: later(
      preset(
        list((item) => selectorIn(text(item).text, item)),
        [],
      ),
    ),
    lookbackRange: later(unlessEmpty(secondsOverZero)),
    lookbackStep: later(unlessEmpty(secondsOverZero)),
    fallbackTimeout: later(unlessEmpty(seconds)),
  })(setting);
  return () => {
    const ignoredMetrics = block.ignoreMetrics();
    return {
      ignoresMetric: (name) => ignoredMetrics.some((pattern) => pattern.test(name)),
      ignoreLabelsValue: block.ignoreLabelsValue(),
      ignoreMatchingElsewhere: block.ignoreMatchingElsewhere(),
      lookbackRange: block.lookbackRange() ?? DEFAULT_SERIES_SETTINGS.lookbackRange,
      lookbackStep: block.lookbackStep() ?? DEFAULT_SERIES_SETTINGS.lookbackStep,
      fallbackTimeout: block.fallbackTimeout() ?? DEFAULT_SERIES_SETTINGS.fallbackTimeout,
    };
  };
};
