import { allNodes } from "../../languages/yaml/compare.js";
import { STANDARD_TAG_PREFIX } from "../../languages/yaml/tags.js";
import { MISPLACED_TAB } from "../../languages/yaml/token-cursor.js";
import type { YamlFile, YamlNode } from "../../languages/yaml/tree.js";
import { spanAt, type Finding } from "../../text/diagnostic.js";
import { GO_NUMBER } from "./keys.js";

// This file finds YAML that rulefmt can read, but that Prometheus's YAML parser refuses.

// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;

/** The values that Go's YAML parser accepts after each standard tag, such as `!!int`. */
const TAGGED_VALUES = new Map([
  ["null", /^(?:|~|null|Null|NULL)$/],
  ["bool", /^(?:true|True|TRUE|false|False|FALSE)$/],
  ["int", /^[-+]?(?:0x[\da-f_]+|0o[0-7_]+|0b[01_]+|\d[\d_]*)$/i],
  ["float", new RegExp(String.raw`${GO_NUMBER.source}|^[-+]?\.inf$|^\.nan$`, "i")],
  ["timestamp", /^\d{4}-\d\d?-\d\d?(?:$|[Tt ]\d)/],
  ["binary", /^[A-Za-z\d+/\r\n]*={0,2}[\r\n]*$/],
]);

/** Prometheus reads the first document of a file. vmalert and Mimir's tools read all of them. */
export function refusedByGo(yaml: YamlFile, documents: "first" | "all"): Finding[] {
  const { text, goRefusal } = yaml;
  const findings: Finding[] = [];
  const control = CONTROL_CHARACTER.exec(text);
  if (control) {
    const message = "YAML allows no control character; remove it";
    findings.push({ at: spanAt(control.index, 1), message });
  }
  if (goRefusal && (goRefusal.isInFirstDocument || documents === "all"))
    findings.push({ at: goRefusal.at, message: goRefusal.message });
  if (!text.includes("!!") && !text.includes("!<")) return findings;
  const read = documents === "all" ? yaml.documents : yaml.documents.slice(0, 1);
  return [...findings, ...allNodes({ documents: read }).flatMap(wrongTag)];
}

/** promtool reads a suite of unit tests with version 2 of Go's YAML parser, which allows fewer tabs. */
export function suiteRefusedByGo(yaml: YamlFile): Finding[] {
  const tab = yaml.tabBeforeComment;
  const tabs = tab === undefined ? [] : [{ at: spanAt(tab, 1), message: MISPLACED_TAB }];
  return [...refusedByGo(yaml, "first"), ...tabs];
}

function wrongTag(node: YamlNode): Finding[] {
  if (node.kind !== "scalar" || !node.tag?.startsWith(STANDARD_TAG_PREFIX)) return [];
  const type = node.tag.slice(STANDARD_TAG_PREFIX.length);
  const isCutShort = type === "binary" && node.value.replace(/[\r\n]/g, "").length % 4 !== 0;
  if (!isCutShort && (TAGGED_VALUES.get(type)?.test(node.value) ?? true)) return [];
  return [{ at: node, message: `Prometheus cannot read this value as !!${type}; remove the tag` }];
}
