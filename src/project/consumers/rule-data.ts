import { YamlContainer } from "../../containers/yaml/container.js";
import { allPairs, resolve, textOf as keyOf, type YamlNode } from "../../languages/yaml/tree.js";
import type { RuleFile } from "../../rules/model.js";
import { anyOf, listOf, mappingOf, NO_QUERY, QUERY, textOf, type Value } from "./value.js";

/** A file with rules, as a template that reads the file sees it. */
export interface RuleData {
  /** The absolute path, with symbolic links resolved, as `Repository.paths` spells it. */
  readonly path: string;
  /** The text to be changed. On standard input or in an editor it differs from the saved file. */
  readonly text: string;
  /** The key paths from the root of the parsed file to its queries. The raw text is `textOf(root)`. */
  readonly root: Value;
  readonly file: RuleFile;
}

export function toRuleData(path: string, file: RuleFile): RuleData {
  return { path, text: file.text, root: rootOf(file), file };
}

function rootOf(file: RuleFile): Value {
  // `migrate` rewrites a file in the syntax of Prometheus 1.x, which has no keys to follow.
  if (file.kind !== "readable") return file.kind === "legacy" ? QUERY : NO_QUERY;
  if (!(file.container instanceof YamlContainer)) return QUERY;
  return anyOf(file.container.yaml.documents.map(nodeReaderFor(file)));
}

/** Returns a function that gives the value of any YAML node of this file, through aliases and merges. */
export function nodeReaderFor(file: RuleFile): (node: YamlNode) => Value {
  const known = new Map<object | undefined, Value>();
  if (file.kind === "readable") {
    for (const { site } of file.expressions) known.set(site.text, QUERY);
    for (const { site, file: inner } of file.embedded) known.set(site.text, textOf(rootOf(inner)));
  }

  function valueOf(written: YamlNode): Value {
    const node = resolve(written);
    if (node.kind === "scalar") return known.get(node) ?? NO_QUERY;
    const value =
      known.get(node) ??
      (node.kind === "list"
        ? listOf(anyOf(node.items.map(valueOf)))
        : mappingOf(allPairs(node).map((pair) => [keyOf(pair.key) ?? "", valueOf(pair.value)])));
    known.set(node, value);
    return value;
  }
  return valueOf;
}
