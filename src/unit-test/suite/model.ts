import type { YamlScalar } from "../../languages/yaml/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import type { NamedText } from "../remark.js";

// These types hold a file of unit tests, with its defaults filled in. Times and durations are in
// milliseconds, and a text field that was left out is an empty scalar.

export interface Suite {
  readonly file: NamedText;
  readonly ruleFiles: readonly YamlScalar[];
  readonly evaluationInterval: number;
  readonly groupOrder: readonly YamlScalar[];
  readonly isFuzzy: boolean;
  readonly tests: readonly Test[];
  /** These are the errors with which promtool 2.42 would refuse the file, such as newer keys. */
  readonly refusalsOfPrometheus2: readonly Finding[];
}

export interface Test {
  readonly at: Span;
  /** The name is empty if the test has none. */
  readonly name: string;
  /** This is the time between input samples, or 0 if the test does not set `interval`. */
  readonly interval: number;
  readonly start: number;
  readonly externalLabels: ReadonlyMap<string, string>;
  readonly externalUrl: string;
  readonly input: readonly WrittenSeries[];
  readonly alertCases: readonly AlertCase[];
  readonly queryCases: readonly QueryCase[];
}

export interface WrittenSeries {
  readonly series: YamlScalar;
  readonly values: YamlScalar;
}

export interface AlertCase {
  readonly at: Span;
  /** This is the case's `eval_time`, counted from the start of the test. */
  readonly time: number;
  readonly name: YamlScalar;
  readonly isPartial: boolean;
  readonly expected: readonly ExpectedAlert[];
}

export interface ExpectedAlert {
  readonly at: Span;
  readonly labels: WrittenMap;
  readonly annotations: WrittenMap;
}

export interface WrittenMap {
  /** This is the position of the mapping's key, or of the enclosing item if the key is left out. */
  readonly at: Span;
  readonly entries: ReadonlyMap<string, YamlScalar>;
}

export const textsOf = ({ entries }: WrittenMap): Map<string, string> =>
  new Map([...entries].map(([name, { value }]) => [name, value]));

export interface QueryCase {
  readonly time: number;
  readonly expr: YamlScalar;
  readonly expected: readonly ExpectedSample[];
}

export interface ExpectedSample {
  readonly labels: YamlScalar;
  readonly value: number;
  readonly valueAt: Span;
  readonly histogram: YamlScalar;
}

/** Returns the latest `eval_time` of the test's cases, counted from the start of the test. */
export const durationOf = ({ alertCases, queryCases }: Test): number =>
  [...alertCases, ...queryCases].reduce((latest, { time }) => Math.max(latest, time), 0);

/** Guesses from its keys whether a file that was found in a folder is a suite of unit tests. */
export const looksLikeSuite = (text: string): boolean =>
  /\b(?:alert_rule_test|promql_expr_test|input_series)["']?[ \t]*:/.test(text) &&
  /^\uFEFF?[ \t]*(?:\{[^]*)?["']?(?:tests|rule_files)["']?[ \t]*:/m.test(text);
