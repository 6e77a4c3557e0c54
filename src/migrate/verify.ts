import { containerOf } from "../containers/yaml/read.js";
import type { LegacyFile, LegacyRule } from "../languages/legacy/parse.js";
import { commentsIn } from "../languages/promql/lexemes.js";
import { stringValue } from "../languages/promql/literals.js";
import { keywordOf } from "../languages/promql/tree.js";
import { confirmReading } from "../languages/yaml/confirm.js";
import { parseYaml } from "../languages/yaml/parse.js";
import { textOf, valueOf, type YamlMap } from "../languages/yaml/tree.js";
import type { ReadableFile } from "../rules/model.js";
import { readQueries } from "../rules/read-file.js";
import { attempt, SourceError, unsafeResult } from "../text/diagnostic.js";
import { trimBlanksEnd } from "../text/lines.js";
import { commentLines } from "./comments.js";
import type { Outline } from "./outline.js";

/** Reads the converted YAML, and throws a `SourceError` unless it has the old file's rules and comments. */
export function verifyConversion(file: LegacyFile, outline: Outline, text: string): ReadableFile {
  const yaml = attempt(() => parseYaml(text));
  if (yaml instanceof SourceError || confirmReading(yaml))
    throw unsafeResult("give invalid YAML", 0);
  const container = containerOf(yaml);
  const { queries } = container;
  if (queries.length !== file.rules.length) throw unsafeResult("lose a rule", 0);

  for (const [i, rule] of file.rules.entries()) {
    const map = queries[i]?.found.users[0]?.node;
    const expr = outline.rules[i]?.entries.find(({ key }) => key === "expr")?.value;
    const isSame =
      map?.kind === "map" &&
      trimBlanksEnd(textOf(valueOf(map, "expr")) ?? "") === expr &&
      JSON.stringify(fieldsOfYaml(map, rule.kind)) ===
        JSON.stringify(fieldsOfLegacy(rule, outline));
    if (!isSame) throw unsafeResult("change this rule", rule.first.start);
  }

  // An overridden label becomes a comment with its own comment on the same line, so endings are compared.
  const written = [...yaml.comments, ...queries.flatMap(({ source }) => commentsIn(source))];
  const endings = new Set(
    written.flatMap(({ text }) => [...text.matchAll(/#/g)].map((m) => text.slice(m.index))),
  );
  const lost = file.comments.find(
    (comment) => !commentLines(comment).every((line) => endings.has(line)),
  );
  if (lost) throw unsafeResult("lose this comment", lost.start);
  return readQueries(container);
}

function fieldsOfYaml(map: YamlMap, kind: string): unknown[] {
  const pairs = (key: string): unknown[] => {
    const section = valueOf(map, key);
    return section?.kind === "map"
      ? section.pairs.map((pair) => [textOf(pair.key), textOf(pair.value)])
      : [];
  };
  const [name, hold] = [kind, "for"].map((key) => textOf(valueOf(map, key)));
  return [name, hold, pairs("labels"), pairs("annotations")];
}

function fieldsOfLegacy(
  { name, hold, labels, annotations, texts }: LegacyRule,
  { rewritten }: Outline,
): unknown[] {
  const pairs = (section: LegacyRule["labels"], more: LegacyRule["texts"] = []): unknown[] => {
    const values = new Map<string, string>();
    for (const label of [...(section?.labels.items ?? []), ...more]) {
      const key = more.includes(label) ? keywordOf(label.name) : label.name.text;
      values.delete(key);
      values.set(key, rewritten.get(label.value) ?? stringValue(label.value.text));
    }
    return [...values];
  };
  return [name.text, hold?.value.text, pairs(labels), pairs(annotations, texts)];
}
