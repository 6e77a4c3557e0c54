import { describeHistogram } from "../../evaluate/histogram/print.js";
import type { Settings } from "../../evaluate/plan.js";
import { evaluateQuery, prepareQuery } from "../../evaluate/query.js";
import type { Storage } from "../../evaluate/storage.js";
import {
  expandAlertTemplate,
  type TemplateSample,
} from "../../evaluate/template/alert-template.js";
import { countLongText } from "../../evaluate/text-limits.js";
import { isFloat, QueryError, type Sample } from "../../evaluate/values.js";
import type { RuleText } from "../rules/model.js";
import type { Test } from "../suite/model.js";

/** A template can build a new query at each evaluation, so only this many stay compiled. */
const MAX_COMPILED_QUERIES = 1000;

function forTemplate({ labels, value }: Sample): TemplateSample {
  return {
    labels: new Map(labels.pairs),
    value: isFloat(value)
      ? value
      : { text: describeHistogram(value), count: value.count, sum: value.sum },
  };
}

/** Expands a label or an annotation of the alert `name`, for one sample of its query's result. */
export type Expand = (text: RuleText, name: string, sample: Sample, time: number) => string;

export function templateExpander(test: Test, storage: Storage, settings: Settings): Expand {
  const queries = new Map<string, ReturnType<typeof prepareQuery>>();

  const runQuery = (expression: string, time: number): TemplateSample[] | { error: string } => {
    if (queries.size > MAX_COMPILED_QUERIES) queries.clear();
    if (!queries.has(expression)) countLongText(expression);
    const query = queries.get(expression) ?? prepareQuery(expression, settings);
    queries.set(expression, query);
    if (!("plan" in query)) return { error: query.message };
    try {
      return evaluateQuery(query, storage, time).map(forTemplate);
    } catch (error) {
      if (error instanceof QueryError) return { error: error.message };
      throw error;
    }
  };

  return ({ source, dependsOn }, name, sample, time) => {
    if (dependsOn === "nothing") return source;
    const text = expandAlertTemplate(source, {
      time,
      name,
      sample: forTemplate(sample),
      externalLabels: test.externalLabels,
      externalUrl: test.externalUrl,
      target: settings.prometheus2Behaviour.has("olderTemplates") ? 2 : 3,
      query: (expression) => runQuery(expression, time),
    });
    countLongText(text);
    return text;
  };
}
