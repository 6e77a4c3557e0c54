import { parseDuration } from "../../languages/promql/literals.js";
import { newScalar } from "../../languages/yaml/scalar-offsets.js";
import {
  isMergeKey,
  isNull,
  resolve,
  textOf,
  type YamlNode,
  type YamlPair,
  type YamlScalar,
  type YamlValue,
} from "../../languages/yaml/tree.js";
import { firstKeyOf } from "../../containers/yaml/fields.js";
import { invalidDuration } from "../../rules/validate/keys.js";
import { SourceError, spanAt, type Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { addTo } from "../../text/lists.js";
import { quote, suggest } from "../../text/words.js";
import type { WrittenMap } from "./model.js";

// promtool reads a suite as strict YAML 1.1, with a different library than it uses for rule files.

/** A suite may hold this many values. YAML aliases could expand a small file to billions. */
const MAX_VALUES = 5_000_000;

/** promtool 2.42 does not know these keys. */
const NEWER_KEYS = ["fuzzy_compare", "start_timestamp", "histogram"];

/** Collects the errors of one file, so that all are reported at once. */
export class Reading {
  readonly errors: Finding[] = [];
  readonly refusalsOfPrometheus2: Finding[] = [];
  private values = 0;

  refuse(at: Span, message: string): void {
    const isRepeat = this.errors.some((error) => error.at === at && error.message === message);
    if (!isRepeat && this.errors.length < 100) this.errors.push({ at, message });
  }

  count(node: Span): void {
    if (++this.values > MAX_VALUES)
      throw new SourceError("aliases repeat too much of this file", node, "limit");
  }

  /** Returns a mapping's pairs, with `<<` merges expanded in place. Later pairs override earlier ones. */
  pairsOf(node: YamlNode, what: string): YamlPair[] {
    const map = resolve(node);
    if (map.kind !== "map") {
      if (!isNull(map)) this.refuse(node, `${what} takes lines of the form "name: value"`);
      return [];
    }
    const seen = new Set<string | undefined>();
    return map.pairs.flatMap((pair) => {
      this.count(pair.key);
      if (isMergeKey(pair)) {
        const sources = pair.value.kind === "list" ? pair.value.items : [pair.value];
        return sources.toReversed().flatMap((source) => this.pairsOf(source, '"<<"'));
      }
      const name = textOf(pair.key);
      if (seen.has(name))
        this.refuse(pair.key, `the key ${quote(name ?? "")} is set twice; remove one`);
      seen.add(name);
      return pair;
    });
  }

  text(node: YamlNode): YamlScalar {
    const value = resolve(node);
    if (value.kind === "scalar") return isNull(value) ? { ...value, value: "" } : value;
    this.refuse(value, "YAML does not read this as text; put it in quotes");
    return emptyTextAt(value);
  }
}

const emptyTextAt = (at: Span): YamlScalar => newScalar("", at, "plain", "");

/** Reads typed values from one YAML mapping. A missing or null key gives "", 0, false or an empty list. */
export class Fields<Key extends string> {
  /** This is the position of the mapping's first key, where errors about the whole mapping are shown. */
  readonly at: Span;
  private readonly pairs = new Map<string, YamlPair[]>();

  constructor(
    private readonly reading: Reading,
    node: YamlNode,
    what: string,
    keys: readonly Key[],
  ) {
    this.at = node.kind === "map" ? firstKeyOf(node) : node;
    for (const pair of reading.pairsOf(node, what)) {
      const name = textOf(pair.key) ?? "";
      if (keys.some((key) => key === name)) addTo(this.pairs, name, pair);
      else reading.refuse(pair.key, `unknown key ${quote(name)}; ${suggest(name, keys)}`);
    }
    for (const key of keys.filter((each) => NEWER_KEYS.includes(each))) {
      const at = this.keyAt(key);
      const message = `promtool 2.42 does not know ${quote(key)}`;
      if (at) reading.refusalsOfPrometheus2.push({ at, message });
    }
  }

  keyAt(key: Key): Span | undefined {
    return this.pairs.get(key)?.at(-1)?.key;
  }

  text(key: Key): YamlScalar {
    const value = this.valueOf(key);
    return value ? this.reading.text(value) : emptyTextAt(this.keyAt(key) ?? this.at);
  }

  list<Item>(key: Key, readItem: (node: YamlNode, reading: Reading) => Item): Item[] {
    const value = this.valueOf(key);
    const advice = `${quote(key)} takes a list; start each item with "- "`;
    if (value && value.kind !== "list") this.reading.refuse(spanAt(value.start), advice);
    const items = value?.kind === "list" ? value.items : [];
    for (const item of items) this.reading.count(item);
    return items.map((item) => readItem(item, this.reading));
  }

  /**
   * Reads a mapping of strings. If `<<` supplies the key too, "adds" combines both; "replaces"
   * keeps the last.
   */
  map(key: Key, afterMerge: "adds" | "replaces"): WrittenMap {
    const entries = new Map<string, YamlScalar>();
    for (const { value } of this.pairs.get(key) ?? []) {
      if (afterMerge === "replaces" || isNull(resolve(value))) entries.clear();
      for (const pair of this.reading.pairsOf(value, quote(key))) {
        const name = this.reading.text(pair.key).value;
        if (entries.has(name))
          this.reading.refuse(pair.key, `the key ${quote(name)} is set twice; remove one`);
        entries.set(name, this.reading.text(pair.value));
      }
    }
    return { at: this.keyAt(key) ?? this.at, entries };
  }

  /** Reads a duration such as "5m", and returns it in milliseconds. */
  duration(key: Key): number {
    const seconds = this.parsed(key, ({ value }) => parseDuration(value), invalidDuration);
    return Math.round((seconds ?? 0) * 1000);
  }

  /** Reads Unix seconds or an RFC 3339 time, and returns milliseconds since the epoch. */
  timestamp(key: Key): number {
    const advice = `${quote(key)} takes Unix seconds, or a time such as 2024-05-01T12:00:00Z`;
    return this.parsed(key, timestampOf, () => advice) ?? 0;
  }

  number(key: Key): number {
    const advice = `${quote(key)} takes a number without quotes; YAML spells infinity .inf`;
    return this.parsed(key, numberOf, () => advice) ?? 0;
  }

  boolean(key: Key): boolean {
    return this.parsed(key, booleanOf, () => `${quote(key)} takes true or false`) ?? false;
  }

  private parsed<T>(
    key: Key,
    parse: (scalar: YamlScalar) => T | undefined,
    describe: (text: string) => string,
  ): T | undefined {
    const value = this.valueOf(key);
    const result = value?.kind === "scalar" ? parse(value) : undefined;
    if (value && result === undefined)
      this.reading.refuse(value, describe(textOf(value) ?? "this"));
    return result;
  }

  private valueOf(key: Key): YamlValue | undefined {
    const pair = this.pairs.get(key)?.at(-1);
    const value = pair && resolve(pair.value);
    return value && !isNull(value) ? value : undefined;
  }
}

const DECIMAL = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:e[-+]?\d+)?$/i;
const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)$/;

/** This is the latest time, in milliseconds, that fits in Go's 64-bit count of nanoseconds. */
const LATEST_TIME = 2 ** 63 / 1e6;

function timestampOf({ value }: YamlScalar): number | undefined {
  if (!RFC_3339.test(value) && !DECIMAL.test(value)) return undefined;
  const time = DECIMAL.test(value) ? Number(value) * 1000 : Date.parse(value);
  return Math.abs(time) < LATEST_TIME ? Math.floor(time) : undefined;
}

function numberOf({ value, style }: YamlScalar): number | undefined {
  if (style !== "plain") return undefined;
  const sign = value.startsWith("-") ? -1 : 1;
  if (/^[-+]?\.(?:inf|Inf|INF)$/.test(value)) return sign * Infinity;
  if (/^\.(?:nan|NaN|NAN)$/.test(value)) return NaN;
  const digits = value.replace(/^[-+]/, "").replace(/(?<!^)_/g, "");
  if (/^0[0-7]+$/.test(digits)) return sign * parseInt(digits, 8);
  const isNumber = /^0(?:x[\da-f]+|o[0-7]+|b[01]+)$/i.test(digits) || DECIMAL.test(digits);
  return isNumber && Number.isFinite(Number(digits)) ? sign * Number(digits) : undefined;
}

function booleanOf({ value, style }: YamlScalar): boolean | undefined {
  if (style !== "plain") return undefined;
  if (/^(?:y|Y|yes|Yes|YES|true|True|TRUE|on|On|ON)$/.test(value)) return true;
  return /^(?:n|N|no|No|NO|false|False|FALSE|off|Off|OFF)$/.test(value) ? false : undefined;
}
