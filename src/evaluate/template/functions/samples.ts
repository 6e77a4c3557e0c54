import { compareText } from "../../labels.js";
import { CallError, ContentError } from "../errors.js";
import { unsupported } from "../limits.js";
import {
  NIL_POINTER,
  stringMap,
  takes,
  type Functions,
  type SliceValue,
  type StructValue,
  type Value,
} from "../values.js";

export interface TemplateHistogram {
  /** This text is the histogram as Prometheus prints it, such as `{count:1, sum:2, (1,2]:1}`. */
  readonly text: string;
  readonly count: number;
  readonly sum: number;
}

export interface TemplateSample {
  readonly labels: ReadonlyMap<string, string>;
  readonly value: number | TemplateHistogram;
}

export const SAMPLE = "*template.sample";
export const QUERY_RESULT = "template.queryResult";

interface SampleValue extends StructValue {
  readonly sample: TemplateSample;
}

export function valueOfSample({ value }: TemplateSample): Value {
  if (typeof value === "number") return value;
  const fields = new Map([
    ["Count", value.count],
    ["Sum", value.sum],
  ]);
  return {
    kind: "struct",
    type: "histogram.FloatHistogram",
    isPointer: true,
    text: value.text,
    fields,
    method(name) {
      if (name === "String") return takes([], () => value.text);
      if (fields.has(name)) return undefined;
      throw unsupported(`.${name} of a histogram`);
    },
  };
}

export function queryResult(samples: readonly TemplateSample[], target: 2 | 3): SliceValue {
  const items = samples.map((sample): SampleValue => ({
    kind: "struct",
    type: "template.sample",
    isPointer: true,
    fields: new Map([
      ["Labels", stringMap(sample.labels)],
      ["Value", valueOfSample(sample)],
    ]),
    untypedFields: target === 3 ? ["Value"] : [],
    sample,
  }));
  return { kind: "slice", type: QUERY_RESULT, items };
}

function first(result: SliceValue | undefined): Value {
  const sample = result?.items[0];
  if (!sample) throw new ContentError("first() called on vector with no elements");
  return sample;
}

function sampleOf(value: SampleValue | undefined): TemplateSample {
  if (!value) throw new CallError(NIL_POINTER);
  return value.sample;
}

const label = (name: string, value: SampleValue | undefined): string =>
  sampleOf(value).labels.get(name) ?? "";

/** Sorts a query result in place, so that a variable holding it is reordered too, as in Go. */
function sortByLabel(name: string, result: SliceValue | undefined): SliceValue {
  const samples = (result?.items ?? []) as SampleValue[];
  samples.sort((a, b) => compareText(label(name, a), label(name, b)));
  return { kind: "slice", type: QUERY_RESULT, items: samples };
}

export const SAMPLE_FUNCTIONS: Functions = {
  first: takes([QUERY_RESULT], first),
  label: takes(["string", SAMPLE], label),
  value: takes([SAMPLE], (sample?: SampleValue) => valueOfSample(sampleOf(sample))),
  strvalue: takes([SAMPLE], (sample?: SampleValue) => label("__value__", sample)),
  sortByLabel: takes(["string", QUERY_RESULT], sortByLabel),
};
