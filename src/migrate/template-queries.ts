import { queriesOf } from "../analysis/template-queries.js";
import { parseTemplate } from "../languages/go-template/parse.js";
import { isStringLiteral } from "../languages/go-template/strings.js";
import { operandsIn, type Template } from "../languages/go-template/tree.js";
import { parseLegacy } from "../languages/legacy/parse.js";
import { parseRemembered } from "../languages/promql/parse.js";
import type { Rewrite, Rewriter } from "../languages/promql/rewrite/rewrite.js";
import { validPromQL } from "../rules/validate/queries.js";
import { attempt, finding, SourceError, spanAt, type Finding } from "../text/diagnostic.js";
import { applyEdits, byStart, type Edit, type Span } from "../text/edits.js";
import { touchesAny } from "../text/spans.js";
import { quote } from "../text/words.js";
import { NEEDS_PERSON, Translation } from "./old-language.js";
import { EditableQuery } from "./editable-query.js";

// A label or an annotation can run a query, as in `{{ query "count_scalar(up)" }}`. This file
// migrates such queries, and reports the old syntax that it cannot rewrite.

export interface TemplateMigration {
  readonly target: 2 | 3;
  /** Upgrades a query for the target's version of Prometheus. */
  readonly upgrade: Rewriter;
  /** This field is true for a 1.x file, where `-a ^ 2` and the like have their old meaning. */
  readonly isLegacy: boolean;
  /** With this set to false, each change is reported for the user to make. */
  readonly canEdit: boolean;
}

const REMOVED = /\b(?:count_scalar|drop_common_labels|keep_common|keeping_extra)\b/g;
const CHANGED_IN_3 = /\bholt_winters\b|\b(?:le|quantile)\s*(?:!?=|[=!]~)\s*\\*['"`]\d+\\*['"`]/g;

/** Returns the edits and findings for one label or annotation. Their spans count in `source`. */
export function migrateTemplate(source: string, migration: TemplateMigration): Rewrite {
  if (!/\bquery\b/.test(source) || !source.includes("{{")) return { edits: [], findings: [] };
  const template = parseTemplate(source);
  if (template instanceof SourceError)
    return { edits: [], findings: oldSyntaxIn(source, [spanAt(0, source.length)], migration) };
  const results = queriesIn(template).flatMap((query) => {
    const rewrite = migrateQuery(query.text, migration);
    return rewrite ? { query, ...rewrite } : [];
  });
  const wanted = results.map(({ query, edits }) => query.editsInTemplate(edits));
  // Several queries can be built from one literal, which is edited once.
  const byPlace = new Map(wanted.flatMap((each) => each ?? []).map((edit) => [keyOf(edit), edit]));
  const edits = [...byPlace.values()].sort(byStart);
  const expected = results.map(({ query, edits }, index) =>
    wanted[index] ? applyEdits(query.text, edits) : query.text,
  );
  const isEdited = migration.canEdit && yieldsQueries(source, edits, expected);
  const findings = results.flatMap(({ query, findings }, index) =>
    findings.map((found) => {
      const placed = { ...found, at: query.spanInTemplate(found.at) };
      return isEdited && wanted[index] ? placed : forPerson(placed);
    }),
  );

  const distinct = new Map(findings.map((found) => [`${found.at.start} ${found.message}`, found]));
  const isRead = touchesAny(results.flatMap(({ query }) => query.literals));
  const otherLiterals = operandsIn(template).filter(
    ({ kind, word }) => kind === "literal" && isStringLiteral(word) && !isRead(word),
  );
  return {
    edits: isEdited ? edits : [],
    findings: [...distinct.values(), ...oldSyntaxIn(source, otherLiterals, migration)],
  };
}

const keyOf = ({ start, end, text }: Edit): string => `${start} ${end} ${text}`;

const queriesIn = (template: Template): EditableQuery[] =>
  queriesOf(template).map((query) => new EditableQuery(query));

/** This safety check reads the edited template again. `edits` must be sorted. */
function yieldsQueries(source: string, edits: readonly Edit[], expected: string[]): boolean {
  if (edits.some(({ start }, index) => start < (edits[index - 1]?.end ?? 0))) return false;
  const edited = parseTemplate(applyEdits(source, edits));
  if (edited instanceof SourceError) return false;
  const texts = queriesIn(edited).map(({ text }) => text);
  return expected.every((text) => texts.includes(text));
}

function forPerson(found: Finding): Finding {
  const advice = found.message.replace("; rewritten as ", "; write ");
  const message = `${advice} (rulefmt cannot edit this query in a template, so change it by hand)`;
  const isAboutEdit = found.severity === "note" || found.code === NEEDS_PERSON;
  return isAboutEdit ? finding("warning", NEEDS_PERSON, found.at, message) : found;
}

/** Reports old syntax by its spelling, in text that could not be read as a query. */
function oldSyntaxIn(
  source: string,
  spans: readonly Span[],
  { target }: TemplateMigration,
): Finding[] {
  const patterns = target === 3 ? [REMOVED, CHANGED_IN_3] : [REMOVED];
  return spans.flatMap(({ start, end }) =>
    patterns
      .flatMap((pattern) => [...source.slice(start, end).matchAll(pattern)])
      .map(({ 0: text, index }) => {
        const message = `${quote(text)} is old syntax in a template's query that rulefmt cannot rewrite; change it by hand`;
        return finding("warning", NEEDS_PERSON, spanAt(start + index, text.length), message);
      }),
  );
}

/** Returns the changes to one query, or undefined when it cannot be read or would not parse afterwards. */
function migrateQuery(text: string, { isLegacy, upgrade }: TemplateMigration): Rewrite | undefined {
  const hasRemovedSyntax = !validPromQL(text) && text.search(REMOVED) >= 0;
  const translated = isLegacy || hasRemovedSyntax ? translate(text, upgrade) : undefined;
  if (translated) {
    // YAML gets no TODO comment, so a query that needs a decision stays, and each run reports it.
    const needsDecision = translated.findings.some(({ code }) => code === NEEDS_PERSON);
    const parses = !(parseRemembered(applyEdits(text, translated.edits)) instanceof SourceError);
    return parses && (isLegacy || !needsDecision) ? translated : undefined;
  }
  const query = parseRemembered(text);
  return hasRemovedSyntax || query instanceof SourceError ? undefined : upgrade(query);
}

/** The grammar of 1.x reads only whole rules, so the query is parsed as a recording rule. */
const RULE_START = "query = ";

function translate(text: string, upgrade: Rewriter): Rewrite | undefined {
  const file = attempt(() => parseLegacy(RULE_START + text));
  if (file instanceof SourceError || file.rules.length !== 1 || !file.rules[0]) return undefined;
  const { expr } = file.rules[0];
  const { respellings, replacements, findings } = new Translation(file, expr);
  const upgraded = upgrade({ expr });
  const inQuery = ({ start, end }: Span): Span => spanAt(start - RULE_START.length, end - start);
  const edits = [...respellings, ...replacements, ...upgraded.edits];
  return {
    edits: edits.map((edit) => ({ ...inQuery(edit), text: edit.text })),
    findings: [...findings, ...upgraded.findings].map((each) => ({
      ...each,
      at: inQuery(each.at),
    })),
  };
}
