import { CallError, ContentError } from "../errors.js";
import { COST, type Budget } from "../limits.js";
import { ANY, named, NIL_POINTER, takes, takesMany, toInt64 } from "../values.js";
import type { Functions, MapValue, TemplateFunction, Value } from "../values.js";
import { stripDomain, stripPort } from "./addresses.js";
import { durationValue, parseDurationOrFail } from "./duration.js";
import { escapeUrlQuery } from "./escapes.js";
import { fourDigits, humanize, humanizeDuration, scaledDown, toFloat } from "./humanize.js";
import { queryResult, SAMPLE_FUNCTIONS, type TemplateSample } from "./samples.js";
import { textFunctions } from "./text.js";
import { toTime } from "./time.js";

/** Template functions such as `query` and `now` get their data from this Prometheus server. */
export interface Server {
  /** This field is the evaluation time, in milliseconds since 1970. */
  readonly time: number;
  /** Runs a PromQL query. A scalar result is returned as one sample without labels. */
  readonly query: (expression: string) => readonly TemplateSample[] | { readonly error: string };
  /** This URL is `--web.external-url`. Without it, as in promtool, `externalURL` fails. */
  readonly webUrl?: URL;
}

const onText = (run: (text: string) => Value): TemplateFunction => takes(["string"], run);
const onNumber = (run: (value: number) => Value): TemplateFunction =>
  takes([ANY], (value: Value) => run(toFloat(value)));

const args = (...values: Value[]): MapValue => ({
  kind: "map",
  type: `map[string]${ANY}`,
  entries: new Map(values.map((value, index) => [`arg${index}`, value])),
  zero: undefined,
});

const PURE_FUNCTIONS: Functions = {
  ...SAMPLE_FUNCTIONS,
  humanize: onNumber(humanize),
  humanize1024: onNumber((value) => scaledDown(value, 1024, "i")),
  humanizeDuration: onNumber(humanizeDuration),
  humanizePercentage: onNumber((value) => `${fourDigits(value * 100)}%`),
  args: takesMany([ANY], args),
  humanizeTimestamp: onNumber((seconds) =>
    Number.isFinite(seconds) ? toTime(seconds).text : fourDigits(seconds),
  ),
  toTime: onNumber(toTime),
  toDuration: onNumber((seconds) => ({
    ...durationValue(toInt64(seconds * 1e9)),
    isPointer: true,
  })),
  stripPort: onText(stripPort),
  stripDomain: onText(stripDomain),
  safeHtml: onText((text) => named("template.HTML", text)),
  urlQueryEscape: onText(escapeUrlQuery),
  graphLink: onText((query) => `/graph?g0.expr=${escapeUrlQuery(query)}&g0.tab=0`),
  tableLink: onText((query) => `/graph?g0.expr=${escapeUrlQuery(query)}&g0.tab=1`),
};

export function prometheusFunctions(server: Server, target: 2 | 3, budget: Budget): Functions {
  const webUrl = (): URL => {
    if (!server.webUrl) throw new CallError(NIL_POINTER);
    return server.webUrl;
  };
  return {
    ...PURE_FUNCTIONS,
    ...textFunctions(target, budget),
    query: onText((expression) => {
      budget.spend(COST.query);
      const answer = server.query(expression);
      if ("error" in answer) throw new ContentError(answer.error);
      return queryResult(answer, target);
    }),
    now: takes([], () => server.time / 1000),
    externalURL: takes([], () => webUrl().href.replace(/\/$/, "")),
    pathPrefix: takes([], () => webUrl().pathname.replace(/\/$/, "")),
    parseDuration: onText((text) =>
      target === 3 && text.startsWith("-")
        ? 0 - parseDurationOrFail(text.slice(1), target)
        : parseDurationOrFail(text, target),
    ),
  };
}
