import { checkKey, checkLevel, type CheckLevel, type CheckLevels } from "../../check-levels.js";
import { parseDuration } from "../../languages/promql/literals.js";
import { parseYaml } from "../../languages/yaml/parse.js";
import {
  allPairs,
  isNull,
  pairOf,
  resolve,
  textOf,
  type YamlMap,
  type YamlValue,
} from "../../languages/yaml/tree.js";
import {
  checkOption,
  OPTION_NAMES,
  optionFromText,
  type FormatOptions,
  type OptionName,
} from "../../options.js";
import { FACT_NAMES, type StatedFacts } from "../../stated-facts.js";
import { attempt, finding, SourceError, type Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { quote, suggest } from "../../text/words.js";

/** The settings that `.rulefmt.yml` can give for all files, and for some files under `overrides`. */
export interface FileSettings {
  readonly options: FormatOptions;
  /**
   * This lists each `checks` mapping that applies, in order. They are not merged, because a later
   * `promql/*` must win over an earlier `promql/rate`.
   */
  readonly checks: readonly CheckLevels[];
  readonly server: StatedFacts;
}

export interface Override extends FileSettings {
  /** The override applies to the files that match these patterns, in the syntax of `.gitignore`. */
  readonly files: readonly string[];
}

export interface ParsedConfig extends FileSettings {
  /** The files that match these patterns, which are written as in `.gitignore`, are skipped. */
  readonly exclude: readonly string[];
  readonly overrides: readonly Override[];
  readonly errors: readonly Finding[];
}

const FILE_KEYS = [...OPTION_NAMES, "checks", "server"];
const TOP_KEYS = [...FILE_KEYS, "exclude", "overrides"];
const OVERRIDE_KEYS = ["files", ...FILE_KEYS];

type Entries = ReadonlyMap<string, YamlValue>;

/** Parses a `.rulefmt.yml`. The names under `checks` are validated only if `checkNames` is given. */
export const parseConfig = (text: string, checkNames?: readonly string[]): ParsedConfig =>
  new ConfigReader(checkNames).read(text);

class ConfigReader {
  private readonly errors: Finding[] = [];

  constructor(private readonly checkNames: readonly string[] | undefined) {}

  read(text: string): ParsedConfig {
    const root = this.readRoot(text);
    const entries: Entries = root ? this.readEntries(root, TOP_KEYS) : new Map();
    return {
      ...this.readFileSettings(entries),
      exclude: this.readPatterns("exclude", entries.get("exclude")),
      overrides: this.readOverrides(entries.get("overrides")),
      errors: this.errors,
    };
  }

  private reject(at: Span, message: string): void {
    this.errors.push(finding("error", "config", at, message));
  }

  private readRoot(text: string): YamlMap | undefined {
    const yaml = attempt(() => parseYaml(text));
    if (yaml instanceof SourceError) {
      this.errors.push(yaml.toFinding());
      return undefined;
    }
    const [root, second] = yaml.documents.map(resolve).filter((document) => !isNull(document));
    if (second) this.reject(second, "the configuration must be a single document");
    return this.readMap(root, "expected settings, such as `width: 100`");
  }

  /** Returns undefined for an absent or null value, and rejects any other value that is no mapping. */
  private readMap(value: YamlValue | undefined, message: string): YamlMap | undefined {
    if (value?.kind === "map") return value;
    if (value && !isNull(value)) this.reject(value, message);
    return undefined;
  }

  private readEntries(map: YamlMap, keys: readonly string[]): Entries {
    const entries = new Map<string, YamlValue>();
    for (const pair of allPairs(map)) {
      const key = textOf(pair.key) ?? "";
      if (!keys.includes(key))
        this.reject(pair.key, `unknown setting ${quote(key)}; ${suggest(key, keys)}`);
      else if (entries.has(key)) this.reject(pair.key, `${key} is set twice`);
      else entries.set(key, resolve(pair.value));
    }
    return entries;
  }

  private readFileSettings(entries: Entries): FileSettings {
    const options: Partial<Record<OptionName, unknown>> = {};
    for (const name of OPTION_NAMES) {
      const value = entries.get(name);
      if (!value) continue;
      const typed = optionFromText(textOf(value) ?? `a ${value.kind}`);
      const problem = checkOption(name, typed);
      if (problem) this.reject(value, problem);
      else options[name] = typed;
    }
    return {
      options: options as FormatOptions,
      checks: this.readChecks(entries.get("checks")),
      server: this.readServer(entries.get("server")),
    };
  }

  private readServer(value: YamlValue | undefined): StatedFacts {
    const map = this.readMap(
      value,
      "server takes facts about the server, such as `retention: 15d`",
    );
    if (!map) return {};
    const facts = [...this.readEntries(map, FACT_NAMES)].map(([key, fact]) => [
      key,
      key === "externalLabels" ? this.readLabels(fact) : this.readDuration(key, fact),
    ]);
    return Object.fromEntries(facts) as StatedFacts;
  }

  private readDuration(key: string, value: YamlValue): number | undefined {
    const seconds = parseDuration(textOf(value) ?? "");
    if (!seconds) this.reject(value, `${key} takes a duration over 0, such as 30s or 15d`);
    return seconds;
  }

  private readLabels(value: YamlValue): Record<string, string> {
    const expected = "externalLabels takes a value for each label, such as `cluster: north`";
    const map = this.readMap(value, expected);
    const labels = (map ? allPairs(map) : []).map((pair): [string, string] => {
      if (resolve(pair.value).kind !== "scalar") this.reject(pair.value, expected);
      return [textOf(pair.key) ?? "", textOf(resolve(pair.value)) ?? ""];
    });
    return Object.fromEntries(labels);
  }

  private readChecks(value: YamlValue | undefined): CheckLevels[] {
    const expected = "checks takes a level for each check, such as `promql/regexp: off`";
    const map = this.readMap(value, expected);
    if (!map) return [];
    const levels = new Map<string, CheckLevel>();
    for (const pair of allPairs(map)) {
      const key = textOf(pair.key) ?? "";
      const level = textOf(resolve(pair.value)) ?? `a ${resolve(pair.value).kind}`;
      const wrongKey = this.checkNames && checkKey(key, this.checkNames);
      const wrongLevel = checkLevel(level);
      if (wrongKey) this.reject(pair.key, wrongKey);
      else if (wrongLevel) this.reject(pair.value, wrongLevel);
      else if (levels.has(key)) this.reject(pair.key, `${key} is set twice`);
      else levels.set(key, level as CheckLevel);
    }
    return [Object.fromEntries(levels)];
  }

  private readPatterns(key: string, value: YamlValue | undefined): string[] {
    if (!value) return [];
    const patterns: string[] = [];
    for (const item of value.kind === "list" ? value.items.map(resolve) : [value]) {
      if (item.kind !== "scalar") this.reject(item, `${key} takes a list of patterns`);
      else if (item.tag) this.reject(item, 'put a pattern that starts with "!" in quotes');
      else if (!isNull(item)) patterns.push(...item.value.split("\n"));
    }
    return patterns;
  }

  private readOverrides(value: YamlValue | undefined): Override[] {
    if (!value || isNull(value)) return [];
    const expected = "overrides takes a list, in which each item has `files` and their settings";
    if (value.kind !== "list") {
      this.reject(value, expected);
      return [];
    }
    return value.items.map(resolve).flatMap((item) => {
      if (item.kind !== "map" || !pairOf(item, "files")) {
        this.reject(item, expected);
        return [];
      }
      const entries = this.readEntries(item, OVERRIDE_KEYS);
      const files = this.readPatterns("files", entries.get("files"));
      return { files, ...this.readFileSettings(entries) };
    });
  }
}
