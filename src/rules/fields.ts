import { dialectNamed } from "../languages/dialects.js";
import { parseDuration } from "../languages/promql/literals.js";
import {
  allPairs,
  isNull,
  resolve,
  valueOf,
  type YamlMap,
  type YamlNode,
  type YamlScalar,
} from "../languages/yaml/tree.js";
import type { DialectName } from "../options.js";
import type { Span } from "../text/edits.js";
import type { Duration, Entry } from "./model.js";

/** Undefined for a missing key, a null, a list and a mapping. */
export function scalarOf(map: YamlMap, key: string): YamlScalar | undefined {
  const value = valueOf(map, key);
  return value?.kind === "scalar" && !isNull(value) ? value : undefined;
}

export function itemsOf(map: YamlMap, key: string): readonly YamlNode[] {
  const value = valueOf(map, key);
  return value?.kind === "list" ? value.items : [];
}

export function mapsAmong(nodes: readonly YamlNode[]): { node: YamlNode; map: YamlMap }[] {
  const maps = [];
  for (const node of nodes) {
    const map = resolve(node);
    if (map.kind === "map") maps.push({ node, map });
  }
  return maps;
}

export function durationOf(
  map: YamlMap,
  key: string,
  dialect: DialectName = "promql",
): Duration | undefined {
  const parse = dialectNamed(dialect)?.parseDuration ?? parseDuration;
  const scalar = scalarOf(map, key);
  return scalar && { at: scalar, text: scalar.value, seconds: parse(scalar.value) };
}

export function entriesOf(map: YamlMap, key: string): Pick<Entry, "key" | "value">[] {
  const written = valueOf(map, key);
  const entries = [];
  for (const pair of written?.kind === "map" ? allPairs(written) : []) {
    const key = resolve(pair.key);
    const value = resolve(pair.value);
    if (key.kind === "scalar" && value.kind === "scalar")
      entries.push({ key, value: isNull(value) ? { ...value, value: "" } : value });
  }
  return entries;
}

export const firstKeyOf = (map: YamlMap): Span => map.pairs[0]?.key ?? map;
