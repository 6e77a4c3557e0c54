import { ALERT_VOCABULARY, unknownNames } from "../../languages/go-template/names.js";
import { operandsIn, type Template } from "../../languages/go-template/tree.js";
import type { DialectName } from "../../options.js";
import type { Rule } from "../../rules/model.js";

// vmalert runs Go's templates as Prometheus does, but with more fields and some other functions.

/** Go's own functions, and the functions that take and return the same types in both servers. */
const SHARED_FUNCTION =
  /^(?:and|or|not|eq|ne|[lg][te]|index|slice|len|print(?:f|ln)?|humanize\w*|title|toUpper|toLower|match|reReplaceAll|stripPort)$/;

/** Returns true when a template fails in vmalert wherever it fails in Prometheus. */
export function runsAlikeInVmalert(template: Template, source: string): boolean {
  // vmalert loads more definitions from the files of its flag `-rule.templates`.
  if (/\{\{-?\s*template\b/.test(source)) return false;
  if (unknownNames(template, ALERT_VOCABULARY).length > 0) return false;
  return operandsIn(template).every(
    ({ kind, word }) => kind !== "function" || SHARED_FUNCTION.test(word.text),
  );
}

/** Returns the language of a template's `query`, or undefined for Graphite and VictoriaLogs. */
export function dialectOfQueries(rule: Rule): DialectName | undefined {
  if (!rule.isVictoriaMetrics) return rule.dialect;
  const type = rule.group?.fields.textOf("type")?.value ?? "prometheus";
  return type === "prometheus" ? "metricsql" : undefined;
}
