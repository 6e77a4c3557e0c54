import { isFileIgnored } from "../format/ignore.js";
import type { Label, LegacyFile, LegacyRule } from "../languages/legacy/parse.js";
import { parseRemembered } from "../languages/promql/parse.js";
import { nodesOfKind } from "../languages/promql/tree.js";
import { directivesIn, ignoredLines } from "../rules/directives.js";
import type { Entry, ReadableFile, Rule, RuleFile, RuleSet } from "../rules/model.js";
import { isHelmValues, readRuleFile, type ReadOptions } from "../rules/read-file.js";
import { readRules } from "../rules/read-rules.js";
import { refusalsOf } from "../rules/validate/refusals.js";
import { attempt, finding, SourceError, spanAt, type Finding } from "../text/diagnostic.js";
import { applyEdits, offsetsBefore, type Edit, type Span } from "../text/edits.js";
import { lastIndexAtOrBefore } from "../text/lines.js";
import { inSource } from "../text/located-text.js";
import { touchesAny } from "../text/spans.js";
import { NEEDS_PERSON } from "./old-language.js";

// This file warns when Prometheus would refuse the result of a migration. The findings point at the old text.

/** Returns the offset in the file of each call of `holt_winters` in a rule's query. */
function holtWintersOffsets({ expression, expr }: Rule): number[] {
  const query = expression && parseRemembered(expression.source);
  if (!query || query instanceof SourceError) return [];
  return nodesOfKind(query.expr, "call")
    .filter(({ name }) => name.text === "holt_winters")
    .map(({ name }) => expr?.sourceOffset(name.start) ?? name.start);
}

function refusalsIn(set: RuleSet, target: 2 | 3): Finding[] {
  // Prometheus 2 still has `holt_winters`, so an error at that function's name does not count there.
  const validInTarget = new Set(target === 2 ? set.rules.flatMap(holtWintersOffsets) : []);
  return refusalsOf(set)
    .filter(({ at }) => !validInTarget.has(at.start))
    .map(({ at, message }) =>
      finding("warning", NEEDS_PERSON, at, `Prometheus will refuse the result: ${message}`),
    );
}

export function refusalsAfterConversion(
  old: LegacyFile,
  converted: ReadableFile,
  target: 2 | 3,
): Finding[] {
  const set = readRules(converted, { path: "" });
  const ruleStarts = set.rules.map(({ fields }) => fields?.start ?? 0);
  return refusalsIn(set, target).map((refusal) => {
    const index = lastIndexAtOrBefore(ruleStarts, refusal.at.start);
    const [rule, oldRule] = [set.rules[index], old.rules[index]];
    return { ...refusal, at: rule && oldRule ? oldPlaceOf(refusal.at, rule, oldRule) : spanAt(0) };
  });
}

function oldPlaceOf({ start }: Span, rule: Rule, old: LegacyRule): Span {
  const holds = (scalar: Span | undefined): boolean =>
    scalar !== undefined && scalar.start <= start && start <= scalar.end;
  const find = (entries: readonly Entry[], labels: readonly Label[] = []): Span | undefined => {
    const key = entries.find(({ key, value }) => holds(key) || holds(value))?.key.value;
    return labels.findLast(({ name }) => name.text.toLowerCase() === key?.toLowerCase())?.value;
  };
  if (holds(rule.expr)) return old.expr;
  const annotations = [...(old.annotations?.labels.items ?? []), ...old.texts];
  return (
    find(rule.labels, old.labels?.labels.items) ?? find(rule.annotations, annotations) ?? old.name
  );
}

export function refusalsAfterUpgrade(
  old: RuleFile,
  edits: readonly Edit[],
  target: 2 | 3,
  reading: ReadOptions,
  path = "",
): Finding[] {
  const upgraded =
    edits.length > 0 ? readRuleFile(applyEdits(old.text, edits), path, reading) : old;
  const search = (file: RuleFile, before: RuleFile | undefined): Finding[] => {
    // An embedded 1.x file is skipped, because `refusalsAfterConversion` has checked its result.
    if ("finding" in file || before?.kind === "legacy" || isFileIgnored(file)) return [];
    const set = attempt(() => readRules(file, { path, isRelaxed: isHelmValues(path, file) }));
    if (set instanceof SourceError) return [];
    // A query that does not parse is skipped, because its syntax error has been reported already.
    const rules = set.rules.filter((rule) => rule.dialect === "promql" && !rule.reading?.problem);
    const own = refusalsIn({ ...set, rules }, target);
    const oldFiles = before?.kind === "readable" ? before.embedded : [];
    const inner = file.embedded.flatMap(({ site, file: each }, i) =>
      search(each, oldFiles[i]?.file).map((found) => inSource(site.text, found)),
    );
    const isIgnored = touchesAny(ignoredLines(file.text, directivesIn(file)));
    return [...own, ...inner].filter(({ at }) => !isIgnored(spanAt(at.start)));
  };
  const toOld = offsetsBefore(edits);
  return search(upgraded, old).map((found) => ({ ...found, at: spanAt(toOld(found.at.start)) }));
}
