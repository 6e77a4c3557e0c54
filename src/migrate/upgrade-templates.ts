import { EDITIONS } from "../editions.js";
import { ignoreTest, isFileIgnored } from "../format/ignore.js";
import type { Rewrite } from "../languages/promql/rewrite/rewrite.js";
import type { Entry, ReadableFile, RuleFile } from "../rules/model.js";
import { readRules } from "../rules/read-rules.js";
import { attempt, SourceError } from "../text/diagnostic.js";
import { inSource, sourceSpan, type LocatedText } from "../text/located-text.js";
import type { Conversion } from "./convert-expression.js";
import { migrateTemplate } from "./template-queries.js";

/** Upgrades the queries in the labels and annotations of a YAML file. The spans count in the file. */
export function upgradeTemplates(file: RuleFile, conversion: Conversion, mayEdit = true): Rewrite {
  const nothing = { edits: [], findings: [] };
  if ("finding" in file || !/\bquery\b/.test(file.text) || isFileIgnored(file)) return nothing;
  const { container } = file;
  if (container.strayTemplate && !EDITIONS[conversion.options.edition].readsTemplates)
    return nothing;
  const isIgnored = ignoreTest(file);
  const { target, templateRewriter: upgrade } = conversion;

  const ofEntries = valuesOfAlerts(file).map((value) => {
    const site = container.siteAt(value);
    if (site && isIgnored(site)) return nothing;
    const canEdit = mayEdit && site !== undefined;
    return inFile(
      value,
      migrateTemplate(value.value, { target, upgrade, isLegacy: false, canEdit }),
    );
  });
  const ofEmbedded = file.embedded.map(({ site, file: inner }) => {
    if (isIgnored(site)) return nothing;
    const canEdit =
      mayEdit && container.siteAt(site.text) !== undefined && !("why" in site.edit([]));
    return inFile(site.text, upgradeTemplates(inner, conversion, canEdit));
  });
  const all = [...ofEntries, ...ofEmbedded];
  return {
    edits: all.flatMap(({ edits }) => edits),
    findings: all.flatMap(({ findings }) => findings),
  };
}

/** Lists each value that may run a query once, although several alerts can share it. */
function valuesOfAlerts(file: ReadableFile): Entry["value"][] {
  const set = attempt(() => readRules(file, { path: "" }));
  if (set instanceof SourceError) return [];
  const values = set.rules
    .filter((rule) => rule.kind === "alert" && rule.dialect === "promql")
    .flatMap((rule) => [...rule.labels, ...rule.annotations].map(({ value }) => value));
  return [...new Set(values)].filter(({ value }) => value.includes("query"));
}

const inFile = (text: LocatedText, { edits, findings }: Rewrite): Rewrite => ({
  edits: edits.map((edit) => ({ ...sourceSpan(text, edit), text: edit.text })),
  findings: findings.map((found) => inSource(text, found)),
});
