import {
  allPairs,
  isNull,
  isNullKey,
  pairOf,
  resolve,
  textOf,
  valueOf,
  type YamlMap,
  type YamlNode,
  type YamlPair,
  type YamlScalar,
} from "../../languages/yaml/tree.js";
import type { Span } from "../../text/edits.js";
import type { Fields } from "../container.js";

/** Returns the scalar under a key, or undefined when the value is missing, null, a list or a mapping. */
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

export function entriesOf(map: YamlMap, key: string): { key: YamlScalar; value: YamlScalar }[] {
  const written = valueOf(map, key);
  const entries = [];
  for (const pair of written?.kind === "map" ? allPairs(written) : []) {
    const key = resolve(pair.key);
    const value = resolve(pair.value);
    if (key.kind === "scalar" && value.kind === "scalar" && !isNullKey(key))
      entries.push({ key, value: isNull(value) ? { ...value, value: "" } : value });
  }
  return entries;
}

export const firstKeyOf = (map: YamlMap): Span => map.pairs[0]?.key ?? map;

/** The fields of a rule or a group that is written as a YAML mapping. */
export class YamlFields implements Fields {
  readonly start: number;
  readonly end: number;

  constructor(readonly map: YamlMap) {
    this.start = map.start;
    this.end = map.end;
  }

  keys(): Span[] {
    return this.map.pairs.map(({ key }) => key);
  }

  keyNamed(name: string): Span | undefined {
    return pairOf(this.map, name)?.key;
  }

  textOf(name: string): YamlScalar | undefined {
    return scalarOf(this.map, name);
  }

  toData(): ReturnType<Fields["toData"]> {
    return pairsToData(allPairs(this.map), 1);
  }
}

/** No field of a rule is nested deeper than a label's value, and aliases could make a tree huge. */
const MAX_DATA_DEPTH = 2;

const pairsToData = (pairs: readonly YamlPair[], depth: number): ReturnType<Fields["toData"]> =>
  pairs
    .map(({ key, value }) => ({ name: textOf(key) ?? "", value: nodeToData(value, depth) }))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));

function nodeToData(node: YamlNode, depth: number): unknown {
  const value = resolve(node);
  if (value.kind === "scalar") return value.value;
  if (depth === MAX_DATA_DEPTH) return [value.kind];
  return value.kind === "map"
    ? pairsToData(allPairs(value), depth + 1)
    : value.items.map((item) => nodeToData(item, depth + 1));
}
