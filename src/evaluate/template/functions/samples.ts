import { compareStrings } from "../bytes.js";
import { CallError, ContentError } from "../errors.js";
import { notBuilt } from "../limits.js";
import type { Release } from "../releases.js";
import {
  NIL_POINTER,
  stringMap,
  takes,
  type SliceValue,
  type StructValue,
  type Value,
} from "../values.js";

// The results of `query`, as a template sees them.

export interface TemplateHistogram {
  /** As Prometheus prints it. */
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

export interface SampleValue extends StructValue {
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
      throw notBuilt(`.${name} of a histogram`);
    },
  };
}

export const untypedFieldsIn = (release: Release): string[] =>
  release.hasHistogramValues ? ["Value"] : [];

export function queryResult(samples: readonly TemplateSample[], release: Release): SliceValue {
  const items = samples.map((sample): SampleValue => ({
    kind: "struct",
    type: "template.sample",
    isPointer: true,
    fields: new Map([
      ["Labels", stringMap(sample.labels)],
      ["Value", valueOfSample(sample)],
    ]),
    untypedFields: untypedFieldsIn(release),
    sample,
  }));
  return { kind: "slice", type: QUERY_RESULT, items };
}

export function first(result: SliceValue | undefined): Value {
  const sample = result?.items[0];
  if (!sample) throw new ContentError("first() called on vector with no elements");
  return sample;
}

export function sampleOf(value: SampleValue | undefined): TemplateSample {
  if (!value) throw new CallError(NIL_POINTER);
  return value.sample;
}

export const label = (name: string, value: SampleValue | undefined): string =>
  sampleOf(value).labels.get(name) ?? "";

/** As in Go, this also reorders a variable that holds the result. */
export function sortByLabel(name: string, result: SliceValue | undefined): SliceValue {
  const samples = (result?.items ?? []) as SampleValue[];
  samples.sort((a, b) => compareStrings(label(name, a), label(name, b)));
  return { kind: "slice", type: QUERY_RESULT, items: samples };
}
