import { EVERYTHING, exactly, not, oneOf, regexp, type Pattern } from "../pattern.js";
import * as entries from "../requirements/entries.js";
import type { Requirement } from "../requirements/requirement.js";
import {
  duration,
  flag,
  listOrEmpty,
  name,
  nonEmptyList,
  optional,
  required,
  text,
  withDefault,
  type Parser,
  type Text,
} from "../settings.js";

// This file declares the parameters that several of promruval's validations share.

export const names = required(nonEmptyList(name));
export const texts = listOrEmpty(text);
export const key = required<Pattern>((setting) => exactly(name(setting)));
export const limit = { limit: required(duration) };

const GO_UNITS = { ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600 };
const GO_PART = /(\d+\.?\d*|\.\d+)(ns|us|µs|ms|s|m|h)/g;

/** Parses a duration in Go's syntax (`1.5s`, `500us`) or in Prometheus's, and returns seconds. */
export const goSeconds: Parser<number> = (setting) => {
  const written = text(setting).text;
  if (!written || written.replace(GO_PART, "") !== "") return duration(setting).seconds;
  return [...written.matchAll(GO_PART)]
    .map(([, amount, unit]) => Number(amount) * GO_UNITS[unit as keyof typeof GO_UNITS])
    .reduce((sum, seconds) => sum + seconds);
};

const EMPTY: Pattern = { shown: '""', expectation: "be empty", test: (value) => value === "" };
const anyMetric: Parser<Pattern> = (setting) =>
  text(setting).text === "" ? EVERYTHING : regexp(setting);
export const metricNameRegexp = withDefault(anyMetric, EVERYTHING);
export const regexpOrEmpty = { regexp: withDefault(regexp, EMPTY), negative: flag };
export const requiredRegexp = { regexp: required(regexp), negative: flag };
export const patternOf = (params: { regexp: Pattern; negative: boolean }): Pattern =>
  params.negative ? not(params.regexp) : params.regexp;

/** Reads a maximum duration. The result is undefined, for no limit, if it is missing or 0. */
export const optionalMaximum = optional((setting) =>
  duration(setting).seconds > 0 ? duration(setting) : undefined,
);

export const allowedValue = {
  allowedValues: required(nonEmptyList(text)),
  commaSeparatedValue: flag,
};

export const hasAllowedValue = (
  kind: entries.EntryKind,
  key: Pattern,
  params: { allowedValues: Text[]; commaSeparatedValue: boolean; ignoreTemplatedValues?: boolean },
): Requirement =>
  entries.valueMatches(kind, key, oneOf(params.allowedValues), (value) => {
    if (params.ignoreTemplatedValues && value.includes("{{")) return [];
    return params.commaSeparatedValue ? value.split(",").map((part) => part.trim()) : [value];
  });
