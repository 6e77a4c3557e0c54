import { CallError, ContentError } from "../errors.js";
import { COST, type Budget } from "../limits.js";
import type { Release } from "../releases.js";
import {
  ANY,
  named,
  NIL_POINTER,
  takes,
  takesMany,
  type Functions,
  type MapValue,
  type TemplateFunction,
  type Value,
} from "../values.js";
import { stripDomain, stripPort } from "./addresses.js";
import { durationValue, parseDurationOrFail } from "./duration.js";
import { escapeUrlQuery } from "./escapes.js";
import {
  fourDigits,
  humanize,
  humanize1024,
  humanizeDuration,
  humanizePercentage,
  toFloat,
  toInt64,
} from "./humanize.js";
import {
  first,
  label,
  QUERY_RESULT,
  queryResult,
  SAMPLE,
  sampleOf,
  sortByLabel,
  valueOfSample,
  type SampleValue,
  type TemplateSample,
} from "./samples.js";
import {
  match,
  replaceAll,
  titleBySeparators,
  titleByUnicodeWords,
  toLower,
  toUpper,
} from "./text.js";
import { toTime } from "./time.js";

/** What the functions ask of the Prometheus that runs the template. */
export interface Server {
  /** The time of the evaluation, in milliseconds. */
  readonly time: number;
  /** A scalar is one sample without labels. An error is in Prometheus's words. */
  readonly query: (expression: string) => readonly TemplateSample[] | { readonly error: string };
  /** The flag `--web.external-url`. promtool has none, so the functions that read it fail there. */
  readonly webUrl?: URL;
}

const onNumber = (run: (value: number) => Value): TemplateFunction =>
  takes([ANY], (value: Value) => run(toFloat(value)));

const onText = (run: (text: string) => Value): TemplateFunction => takes(["string"], run);

const args = (...values: Value[]): MapValue => ({
  kind: "map",
  type: `map[string]${ANY}`,
  entries: new Map(values.map((value, index) => [`arg${index}`, value])),
  zero: undefined,
});

const PURE_FUNCTIONS: Functions = {
  first: takes([QUERY_RESULT], first),
  label: takes(["string", SAMPLE], label),
  value: takes([SAMPLE], (sample?: SampleValue) => valueOfSample(sampleOf(sample))),
  strvalue: takes([SAMPLE], (sample?: SampleValue) => label("__value__", sample)),
  sortByLabel: takes(["string", QUERY_RESULT], sortByLabel),
  args: takesMany([ANY], args),
  humanize: onNumber(humanize),
  humanize1024: onNumber(humanize1024),
  humanizeDuration: onNumber(humanizeDuration),
  humanizePercentage: onNumber(humanizePercentage),
  humanizeTimestamp: onNumber((seconds) =>
    Number.isFinite(seconds) ? toTime(seconds).text : fourDigits(seconds),
  ),
  toTime: onNumber(toTime),
  toDuration: onNumber((seconds) => ({
    ...durationValue(toInt64(seconds * 1e9)),
    isPointer: true,
  })),
  toUpper: onText(toUpper),
  toLower: onText(toLower),
  stripPort: onText(stripPort),
  stripDomain: onText(stripDomain),
  safeHtml: onText((text) => named("template.HTML", text)),
  urlQueryEscape: onText(escapeUrlQuery),
  graphLink: onText((query) => `/graph?g0.expr=${escapeUrlQuery(query)}&g0.tab=0`),
  tableLink: onText((query) => `/graph?g0.expr=${escapeUrlQuery(query)}&g0.tab=1`),
};

export function prometheusFunctions(server: Server, release: Release, budget: Budget): Functions {
  const webUrl = (): URL => {
    if (!server.webUrl) throw new CallError(NIL_POINTER);
    return server.webUrl;
  };
  return {
    ...PURE_FUNCTIONS,
    query: onText((expression) => {
      budget.spend(COST.query);
      const answer = server.query(expression);
      if ("error" in answer) throw new ContentError(answer.error);
      return queryResult(answer, release);
    }),
    now: takes([], () => server.time / 1000),
    externalURL: takes([], () => webUrl().href.replace(/\/$/, "")),
    pathPrefix: takes([], () => webUrl().pathname.replace(/\/$/, "")),
    title: onText(release.titlesByUnicodeWords ? titleByUnicodeWords : titleBySeparators),
    match: takes(["string", "string"], (pattern: string, text: string) =>
      match(pattern, text, budget),
    ),
    reReplaceAll: takes(
      ["string", "string", "string"],
      (pattern: string, replacement: string, text: string) =>
        replaceAll(pattern, replacement, text, budget),
    ),
    parseDuration: onText((text) =>
      release.parsesNegativeDurations && text.startsWith("-")
        ? 0 - parseDurationOrFail(text.slice(1), release)
        : parseDurationOrFail(text, release),
    ),
  };
}
