import { parseDuration } from "../../languages/promql/literals.js";
import { parseYaml } from "../../languages/yaml/parse.js";
import { allPairs, resolve, textOf, valueOf, type YamlValue } from "../../languages/yaml/tree.js";
import type { Configuration, Labels, QueryCost, Sample } from "../../lint/live/api.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import { MAX_FILE_BYTES } from "../../text/limits.js";
import { isObject } from "../json.js";
import { ApiError, notPrometheus } from "./envelope.js";

// These functions read the `data` of each endpoint's reply. A wrong shape throws an `ApiError`.

/** No real series has this many labels, and no server this many flags. */
const MAX_LABELS = 10_000;

function object(value: unknown): Readonly<Record<string, unknown>> {
  if (!isObject(value)) throw notPrometheus();
  return value;
}

/** Reads a JSON array. Go writes an empty list as `null` or omits it, so both count as empty. */
export function list(value: unknown): readonly unknown[] {
  if (value === null || value === undefined) return [];
  if (!Array.isArray(value)) throw notPrometheus();
  return value;
}

/** Reads a string, a number or a boolean as text. */
function text(value: unknown): string {
  if (typeof value === "object" && value !== null) throw notPrometheus();
  return String(value);
}

export const readStrings = (data: unknown): string[] => list(data).map(text);

export function readLabels(data: unknown): Labels {
  const names = Object.keys(object(data ?? {}));
  if (names.length > MAX_LABELS) throw notPrometheus();
  return Object.fromEntries(names.map((name) => [name, text(object(data)[name])]));
}

function resultOf(data: unknown, type: "vector" | "matrix"): Readonly<Record<string, unknown>>[] {
  const { resultType, result } = object(data);
  if (resultType !== type) throw notPrometheus();
  const series = list(result).map(object);
  if (!series.every(({ metric }) => isObject(metric))) throw notPrometheus();
  return series;
}

/** Reads the samples of an instant query. A native histogram has no float value, and reads as NaN. */
export const readVector = (data: unknown): Sample[] =>
  resultOf(data, "vector").map(({ metric, value }) => ({
    labels: readLabels(metric),
    value: Number(text(list(value)[1]).replace("Inf", "Infinity")),
  }));

/** Reads the result of a range query as each series' labels with the timestamps of its points. */
export const readMatrix = (data: unknown): { series: string; times: number[] }[] =>
  resultOf(data, "matrix").map(({ metric, values, histograms }) => ({
    series: JSON.stringify(Object.entries(readLabels(metric)).sort()),
    times: [...list(values), ...list(histograms)].map((point) => Number(text(list(point)[0]))),
  }));

/** Reads the cost of a `count(…)` query. `elapsed` is used if the server reports no time itself. */
export function readCost(data: unknown, elapsed: number): QueryCost {
  const { timings, samples } = object(object(data).stats ?? {});
  const numberIn = (group: unknown, key: string): number | undefined =>
    isObject(group) && typeof group[key] === "number" ? group[key] : undefined;
  return {
    series: readVector(data)[0]?.value ?? 0,
    seconds: numberIn(timings, "evalTotalTime") ?? elapsed,
    totalSamples: numberIn(samples, "totalQueryableSamples"),
    peakSamples: numberIn(samples, "peakSamples"),
  };
}

export const readMetricTypes = (data: unknown): Map<string, string[]> =>
  new Map(
    Object.entries(object(data ?? {})).map(([name, entries]) => [
      name,
      list(entries).map((entry) => text(object(entry).type)),
    ]),
  );

export const readVersion = (data: unknown): string => text(object(data).version);
export const readWorkingDirectory = (data: unknown): string => readLabels(data).CWD ?? "";

const DEFAULT_SCRAPE_INTERVAL = 60;

const MAX_CONFIGURATION_ITEMS = 500_000;

/** Each line and each item of a YAML text takes far more memory once it is parsed. */
function isTooLarge(yaml: string): boolean {
  if (yaml.length > MAX_FILE_BYTES) return true;
  const items = yaml.split(/[\n\r,[{]|[-?] /, MAX_CONFIGURATION_ITEMS + 1);
  return items.length > MAX_CONFIGURATION_ITEMS;
}

const at = (node: YamlValue | undefined, ...keys: string[]): YamlValue | undefined =>
  keys.reduce((parent, key) => (parent?.kind === "map" ? valueOf(parent, key) : undefined), node);

const itemsIn = (node: YamlValue | undefined): YamlValue[] =>
  node?.kind === "list" ? node.items.map(resolve) : [];

const secondsIn = (node: YamlValue | undefined): number | undefined =>
  parseDuration(textOf(node) ?? "");

/** `redact` hides credentials in the values of external labels, which messages show. */
export function readConfiguration(data: unknown, redact: (text: string) => string): Configuration {
  const { yaml } = object(data);
  if (typeof yaml === "string" && isTooLarge(yaml))
    throw new ApiError(
      "unsupported",
      "has a configuration beyond the limit of 16 MiB or 500,000 lines and items",
      "api/unsupported",
    );
  const file = attempt(() => parseYaml(typeof yaml === "string" ? yaml : ""));
  const [root] = file instanceof SourceError ? [] : file.documents.map(resolve);
  // Mimir and VictoriaMetrics serve this endpoint, but with an empty configuration.
  if (root?.kind !== "map" || root.pairs.length === 0)
    throw new ApiError("unsupported", "does not tell its configuration", "api/unsupported");

  const scrapeInterval =
    secondsIn(at(root, "global", "scrape_interval")) ?? DEFAULT_SCRAPE_INTERVAL;
  const jobs = itemsIn(at(root, "scrape_configs")).map((job): [string, number] => [
    textOf(at(job, "job_name")) ?? "",
    secondsIn(at(job, "scrape_interval")) ?? scrapeInterval,
  ]);
  const external = at(root, "global", "external_labels");
  const labels = (external?.kind === "map" ? allPairs(external) : []).map(
    ({ key, value }): [string, string] => [textOf(key) ?? "", redact(textOf(value) ?? "")],
  );
  const retention = at(root, "storage", "tsdb", "retention");
  const time = secondsIn(at(retention, "time")) ?? 0;
  return {
    scrapeInterval,
    scrapeIntervalsByJob: Object.fromEntries(jobs),
    externalLabels: Object.fromEntries(labels),
    ruleFiles: itemsIn(at(root, "rule_files")).flatMap((item) => textOf(item) ?? []),
    retention: retention && (time > 0 ? time : Infinity),
  };
}
