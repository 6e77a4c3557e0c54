import { parseYaml } from "../../languages/yaml/parse.js";
import { allPairs, isNull, resolve, type YamlNode } from "../../languages/yaml/tree.js";
import { spanAt } from "../../text/diagnostic.js";
import { refuse, text, type Setting, type Text } from "../settings.js";

/** The number of values is limited, since YAML aliases can expand a small file to billions. */
const MAX_VALUES = 1_000_000;

export function parseYamlSettings(source: string): Setting {
  let values = 0;
  const convert = (node: YamlNode): Setting => {
    const value = resolve(node);
    const at = { start: value.start, end: value.end };
    if (++values > MAX_VALUES) refuse(node, "aliases repeat too much of this file");
    if (isNull(value)) return { kind: "null", ...at };
    if (value.kind === "scalar") {
      const read = (): Text => ({ text: value.value, shown: value.value, ...at });
      return { kind: "text", read, ...at };
    }
    if (value.kind === "list") return { kind: "list", ...at, items: value.items.map(convert) };
    const entries = allPairs(value).map((pair) => ({
      key: text(convert(pair.key)),
      value: convert(pair.value),
    }));
    return { kind: "table", ...(entries[0]?.key ?? at), entries, labels: [] };
  };
  const [document] = parseYaml(source).documents;
  return document ? convert(document) : { kind: "null", ...spanAt(0) };
}
