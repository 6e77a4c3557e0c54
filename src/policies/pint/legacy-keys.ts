import type { Setting, Table, Text } from "../settings.js";

// This file rewrites keys and check names from older versions of pint to their current form.

type Entry = Table["entries"][number];

const RENAMED_CHECKS = new Map([
  ["alerts/value", "alerts/template"],
  ["pint/parse", "yaml/parse"],
  ["promql/by", "promql/aggregate"],
  ["promql/comparison", "alerts/comparison"],
  ["promql/without", "promql/aggregate"],
  ["query/series", "promql/series"],
]);

const RENAMED_KEYS = new Map([["prometheus.paths", "include"]]);

const DROPPED_KEYS = new Set([
  // In older versions of pint, these blocks turned on checks that now run by default.
  ...["rule.comparison", "rule.template", "rule.value"],
  ...["rule.rate", "rule.series", "rule.vector_matching"],
  // In older versions of pint, these keys set values that pint now works out by itself.
  ...["prometheus.cache", "rule.cost.bytesPerSample"],
]);

function withNewCheckName(setting: Setting): Setting {
  if (setting.kind !== "text") return setting;
  const read = (): Text => {
    const name = setting.read();
    return { ...name, text: RENAMED_CHECKS.get(name.text) ?? name.text };
  };
  return { ...setting, read };
}

function updateEntry({ key, value }: Entry, parents: readonly string[]): Entry[] {
  const path = [...parents, key.text];
  if (DROPPED_KEYS.has(path.join("."))) return [];
  if (value.kind === "table") return [{ key, value: withCurrentKeys(value, path) }];
  if (value.kind === "list" && parents[0] === "checks")
    return [{ key, value: { ...value, items: value.items.map(withNewCheckName) } }];
  return [{ key: { ...key, text: RENAMED_KEYS.get(path.join(".")) ?? key.text }, value }];
}

export function withCurrentKeys(block: Table, path: readonly string[] = []): Table {
  return { ...block, entries: block.entries.flatMap((entry) => updateEntry(entry, path)) };
}
