import { describeHistogram } from "../../evaluate/histogram/print.js";
import type { Settings } from "../../evaluate/plan.js";
import { evaluateQuery, prepareQuery } from "../../evaluate/query.js";
import type { Storage } from "../../evaluate/storage.js";
import {
  expandAlertTemplate,
  type TemplateSample,
} from "../../evaluate/template/alert-template.js";
import { isFloat, QueryError, type Sample } from "../../evaluate/values.js";
import type { RuleText } from "../rules/model.js";
import type { Test } from "../suite/model.js";

function forTemplate({ labels, value }: Sample): TemplateSample {
  return {
    labels: new Map(labels.pairs),
    value: isFloat(value)
      ? value
      : { text: describeHistogram(value), count: value.count, sum: value.sum },
  };
}

/** Expands the labels and annotations of alerts within one test. */
export class Templates {
  private readonly queries = new Map<string, ReturnType<typeof prepareQuery>>();

  constructor(
    private readonly test: Test,
    private readonly storage: Storage,
    private readonly settings: Settings,
  ) {}

  expand({ source, dependsOn }: RuleText, name: string, sample: Sample, time: number): string {
    if (dependsOn === "nothing") return source;
    return expandAlertTemplate(source, {
      time,
      name,
      sample: forTemplate(sample),
      externalLabels: this.test.externalLabels,
      externalUrl: this.test.externalUrl,
      target: this.settings.prometheus2Behaviour.has("olderTemplates") ? 2 : 3,
      query: (expression) => this.query(expression, time),
    });
  }

  private query(expression: string, time: number): TemplateSample[] | { error: string } {
    const query = this.queries.get(expression) ?? prepareQuery(expression, this.settings);
    this.queries.set(expression, query);
    if (!("plan" in query)) return { error: query.message };
    try {
      return evaluateQuery(query, this.storage, time).map(forTemplate);
    } catch (error) {
      if (error instanceof QueryError) return { error: error.message };
      throw error;
    }
  }
}
