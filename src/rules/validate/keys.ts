import { hasPlaceholder } from "../../containers/placeholders.js";
import type { FieldType, Schema, Schemas } from "../../containers/yaml/schema.js";
import { parseDuration } from "../../languages/promql/literals.js";
import {
  allPairs,
  isMergeKey,
  isNull,
  isNullKey,
  resolve,
  textOf,
  type YamlMap,
  type YamlValue,
} from "../../languages/yaml/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { isTypoOf, quote, suggest } from "../../text/words.js";

/** These settings decide how strictly a file is validated. A policy or a flag can change them. */
export interface LoadSettings {
  /** Refuse the metric and label names that only Prometheus 3 accepts, such as names with dots. */
  readonly classicNames: boolean;
  /** Refuse the keys of Thanos, Mimir and VictoriaMetrics. */
  readonly prometheusKeysOnly: boolean;
  /** Accept unknown keys, as promtool's `--ignore-unknown-fields` does. */
  readonly ignoresUnknownKeys?: boolean;
}

export const fatal = (at: Span, message: string): Finding => ({ severity: "fatal", at, message });

export const invalidDuration = (text: string): string =>
  `${quote(text)} is no duration; write whole numbers with the units y, w, d, h, m, s or ms, as in 1h30m`;

/** Reports unknown keys, repeated keys and wrong types. Without `isStrict`, only likely typos are unknown. */
export function checkKeys(
  map: YamlMap,
  schemas: Schemas,
  isStrict: boolean,
  settings: LoadSettings,
): Finding[] {
  const { prometheus } = schemas;
  const problems = allPairs(map).flatMap(({ key, value }) => {
    if (isNullKey(key)) return [];
    const name = textOf(key) ?? "";
    const schema = Object.hasOwn(prometheus, name)
      ? prometheus
      : fullSchema(schemas, settings.prometheusKeysOnly && isStrict);
    const type = Object.hasOwn(schema, name) ? schema[name] : undefined;
    if (type) return checkValue(name, type, resolve(value), isStrict);
    if (settings.ignoresUnknownKeys) return [];
    const usual = Object.keys(prometheus);
    const isTypo = (known: string): boolean => isTypoOf(name, known);
    if (!isStrict && !usual.some(isTypo)) return [];
    const candidates = Object.keys(schema).filter((each) => usual.includes(each) || isTypo(each));
    return [fatal(key, `unknown key ${quote(name)}; ${suggest(name, candidates)}`)];
  });
  return [...checkOwnKeys(map), ...problems];
}

/** Returns the keys of all servers together, or only those of any Prometheus version. */
export function fullSchema(schemas: Schemas, isPrometheusOnly: boolean): Schema {
  const { prometheus, newerPrometheus, thanos, mimir, victoriaMetrics } = schemas;
  const extras = isPrometheusOnly ? {} : { ...thanos, ...mimir, ...victoriaMetrics };
  return { ...prometheus, ...newerPrometheus, ...extras };
}

function checkOwnKeys(map: YamlMap): Finding[] {
  const seen = new Set<string | undefined>();
  const problems: Finding[] = [];
  for (const pair of map.pairs) {
    const { key, value } = pair;
    const name = textOf(key);
    if (seen.has(name)) {
      problems.push(fatal(key, `the key ${quote(name ?? "")} is set twice; remove one`));
    } else if (isNullKey(key)) {
      const message = "YAML reads this key as null, so Prometheus drops it; put a name in quotes";
      problems.push({ severity: "warning", at: key, message });
    } else if (isMergeKey(pair)) {
      const sources = value.kind === "list" ? value.items : [value];
      const wrong = sources.find((source) => resolve(source).kind !== "map");
      if (wrong) problems.push(fatal(wrong, '"<<" merges mappings only'));
    }
    seen.add(name);
  }
  return problems;
}

export const GO_NUMBER =
  /^[-+]?(?:0x[\da-f_]+|0o[0-7_]+|0b[01_]+|(?:\d[\d_]*\.?[\d_]*|\.\d+)(?:e[-+]?\d+)?)$/i;

function checkValue(name: string, type: FieldType, value: YamlValue, isStrict: boolean): Finding[] {
  if (type === "any" || isNull(value)) return [];
  if (!isStrict && hasPlaceholder(textOf(value) ?? "")) return [];
  if (type === "list" && value.kind === "list") return [];
  if (type === "list")
    return [fatal(value, `${quote(name)} takes a list; start each item with "- "`)];
  if (type === "entries") {
    if (value.kind !== "map")
      return [fatal(value, `${quote(name)} takes lines of the form "name: value"`)];
    const problems = checkOwnKeys(value);
    for (const pair of allPairs(value).filter(({ key }) => !isNullKey(key)))
      for (const node of [resolve(pair.key), resolve(pair.value)])
        problems.push(...checkValue(name, "text", node, true));
    return problems;
  }
  if (value.kind !== "scalar") {
    const advice = value.flow ? "put it in quotes" : "check its indentation, or put it in quotes";
    const kind = value.kind === "map" ? "mapping" : "list";
    return [fatal(value, `YAML reads this as a ${kind}, not as text; ${advice}`)];
  }
  if (hasPlaceholder(value.value)) return [];
  if (type === "duration" && parseDuration(value.value) === undefined)
    return [fatal(value, invalidDuration(value.value))];
  if (type === "integer" && !(value.style === "plain" && GO_NUMBER.test(value.value)))
    return [fatal(value, `${quote(name)} takes a whole number, without quotes`)];
  return [];
}
