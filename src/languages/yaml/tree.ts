import type { Span } from "../../text/edits.js";
import type { LocatedText } from "../../text/located-text.js";

// This YAML tree has exact positions. Every scalar in it is a string, as Prometheus takes it.

export type ScalarStyle = "plain" | "single" | "double" | "literal" | "folded";

/** A scalar's span excludes its anchor and tag. The span of a block scalar includes its header. */
export interface YamlScalar extends LocatedText {
  readonly kind: "scalar";
  readonly style: ScalarStyle;
  readonly tag: string | undefined;
  /** The text of the whole file that holds this scalar. */
  readonly source: string;
}

export interface YamlPair {
  readonly key: YamlNode;
  readonly value: YamlNode;
}

/** The span of a block mapping ends with its last value, so it excludes the comments below. */
export interface YamlMap extends Span {
  readonly kind: "map";
  readonly flow: boolean;
  readonly pairs: readonly YamlPair[];
  /** The mappings that the merge key `<<` brings in. An earlier mapping overrides a later one. */
  readonly merged: readonly YamlMap[];
}

export interface YamlList extends Span {
  readonly kind: "list";
  readonly flow: boolean;
  readonly items: readonly YamlNode[];
}

export interface YamlAlias extends Span {
  readonly kind: "alias";
  readonly target: YamlValue;
}

export type YamlValue = YamlScalar | YamlMap | YamlList;
export type YamlNode = YamlValue | YamlAlias;

export interface YamlComment extends Span {
  readonly text: string;
}

export interface YamlFile {
  readonly text: string;
  readonly documents: readonly YamlNode[];
  readonly comments: readonly YamlComment[];
  readonly aliases: readonly YamlAlias[];
  /** The offsets at which the scanner found `{{` opening a value, which YAML reads as a flow mapping. */
  readonly templateActions: readonly number[];
  /** Why Go's YAML parser refuses the text. If this is set, the `yaml` package built the tree. */
  readonly goRefusal?: { at: Span; message: string; isInFirstDocument: boolean };
  /** The first tab before a comment that version 3 of Go's YAML parser skips, and version 2 refuses. */
  readonly tabBeforeComment?: number | undefined;
}

export const resolve = (node: YamlNode): YamlValue => (node.kind === "alias" ? node.target : node);

export const isBlockScalar = ({ style }: YamlScalar): boolean =>
  style === "literal" || style === "folded";

export const isNull = (node: YamlValue): boolean =>
  node.kind === "scalar" &&
  node.style === "plain" &&
  !node.tag &&
  /^(?:|~|null|Null|NULL)$/.test(node.value);

/** Returns true for a key such as `null` or `~`. Go's YAML parser drops such a key with its value. */
export function isNullKey(key: YamlNode): boolean {
  const node = resolve(key);
  if (node.kind !== "scalar" || !node.tag) return isNull(node);
  // Go ignores the tag `!`.
  return node.tag === "!"
    ? isNull({ ...node, tag: undefined })
    : node.tag === "tag:yaml.org,2002:null";
}

export function textOf(node: YamlNode | undefined): string | undefined {
  const value = node && resolve(node);
  return value?.kind === "scalar" ? value.value : undefined;
}

export const isMergeKey = ({ key }: YamlPair): boolean =>
  key.kind === "scalar" && key.style === "plain" && key.value === "<<";

/** Finds a key without following merges. It avoids `textOf` for scalar keys, as it is called very often. */
const ownPair = (map: YamlMap, name: string): YamlPair | undefined =>
  map.pairs.find(({ key }) => (key.kind === "scalar" ? key.value : textOf(key)) === name);

/** Up to this size, searching a mapping is faster than caching the result. */
const SMALL_MAP = 16;
const lookupCache = new WeakMap<YamlMap, Map<string, YamlPair | undefined>>();

function lookupsIn(map: YamlMap): Map<string, YamlPair | undefined> {
  const known = lookupCache.get(map) ?? new Map<string, YamlPair | undefined>();
  lookupCache.set(map, known);
  return known;
}

/** Finds a key in a mapping or in the mappings it merges. Results are cached, since merges can be deep. */
export function pairOf(map: YamlMap, key: string): YamlPair | undefined {
  if (map.merged.length === 0 && map.pairs.length < SMALL_MAP) return ownPair(map, key);
  const pending = [map];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (lookupsIn(next).has(key)) continue;
    const own = ownPair(next, key);
    const unsearched = own ? [] : next.merged.filter((source) => !lookupsIn(source).has(key));
    if (unsearched.length > 0) {
      pending.push(next);
      for (const source of unsearched) pending.push(source);
    } else {
      const inherited = next.merged.map((source) => lookupsIn(source).get(key)).find(Boolean);
      lookupsIn(next).set(key, own ?? inherited);
    }
  }
  return lookupsIn(map).get(key);
}

export function valueOf(map: YamlMap, key: string): YamlValue | undefined {
  const pair = pairOf(map, key);
  return pair && resolve(pair.value);
}

/** Returns a mapping's own pairs, including repeated keys, and then the pairs that it inherits by `<<`. */
export function allPairs(map: YamlMap): YamlPair[] {
  const pairs = map.pairs.filter((pair) => !isMergeKey(pair));
  if (map.merged.length === 0) return pairs;
  const keys = new Set(pairs.map((pair) => textOf(pair.key)));
  const visited = new Set<YamlMap>();
  const pending = map.merged.toReversed();
  for (let source = pending.pop(); source; source = pending.pop()) {
    if (visited.has(source)) continue;
    visited.add(source);
    for (const pair of source.pairs) {
      if (isMergeKey(pair) || keys.has(textOf(pair.key))) continue;
      keys.add(textOf(pair.key));
      pairs.push(pair);
    }
    for (const next of source.merged.toReversed()) pending.push(next);
  }
  return pairs;
}

/** A node with its ancestors. The node is the value of `pair`, an item of a list, or a whole document. */
export interface Place {
  readonly node: YamlNode;
  readonly pair: YamlPair | undefined;
  readonly parent: Place | undefined;
}

/** Returns true for a node that is written inside `{ }` or `[ ]`, where no block scalar can stand. */
export const isInFlow = ({ parent }: Place): boolean =>
  !!parent && "flow" in parent.node && parent.node.flow;

/** Visits values in source order, without following aliases. `visit` returns false to skip the children. */
export function visitYaml(file: YamlFile, visit: (place: Place) => boolean): void {
  const enter = (node: YamlNode, pair?: YamlPair, parent?: Place): void => {
    const place = { node, pair, parent };
    if (!visit(place)) return;
    if (node.kind === "map") for (const child of node.pairs) enter(child.value, child, place);
    if (node.kind === "list") for (const item of node.items) enter(item, undefined, place);
  };
  for (const document of file.documents) enter(document);
}
