import {
  ALERT_VOCABULARY,
  VMALERT_VOCABULARY,
  type Vocabulary,
} from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import { stringValue } from "../../languages/promql/literals.js";
import type { Entry, Rule } from "../../rules/model.js";
import { isInTemplatesFolder } from "../../containers/recognise.js";
import { hasForeignMark } from "../../containers/placeholders.js";
import { queryErrors } from "../../rules/validate/queries.js";
import { templateErrorsIn } from "../../rules/validate/templates.js";
import { SourceError, type Finding } from "../../text/diagnostic.js";
import { sourceSpan } from "../../text/located-text.js";
import { quote, suggest } from "../../text/words.js";
import { problem, type BuiltInCheck } from "../check.js";
import { checkLabels } from "../template/labels.js";
import { referencesOf, type References } from "../../analysis/template-references.js";
import { referencesOfValidActions } from "../template/valid-actions.js";
import { checkByRunning } from "../template/trial.js";
import { checkRawValue, checkValueInLabel, checkValueOfGate } from "../template/values.js";
import { dialectOfQueries, runsAlikeInVmalert } from "../template/vmalert.js";

function checkQueries({ queries }: References, rule: Rule): Finding[] {
  const dialect = dialectOfQueries(rule);
  return (dialect ? queries : []).flatMap((word) =>
    queryErrors(stringValue(word.text), dialect).map(({ message }) =>
      problem("bug", word, `this query fails: ${message}`),
    ),
  );
}

const fieldsOf = ({ variables }: Vocabulary): string[] =>
  Object.values(variables).map((name) => `.${name}`);

function checkFields({ unknownFields }: References, { isVictoriaMetrics }: Rule): Finding[] {
  const known = fieldsOf(isVictoriaMetrics ? VMALERT_VOCABULARY : ALERT_VOCABULARY);
  return unknownFields
    .filter(({ text }) => !known.includes(text))
    .map((field) => {
      const advice = suggest(field.text, fieldsOf(ALERT_VOCABULARY));
      const message = `an alert has no field ${quote(field.text)}, so the template fails; ${advice}`;
      return problem("bug", field, message);
    });
}

const asWarning = ({ at, message }: Finding): Finding =>
  problem("warning", at, `unless it is for another tool: ${message}`);

/** Returns whether the server, not Helm or Jinja, expands the text. `$value` and `$labels` suggest so. */
function isForServer({ template: { value: text }, isFinal }: Entry): boolean {
  const isForAnother = hasForeignMark(text) || /\{\{-?\s*["'`]/.test(text);
  return isFinal || (!isForAnother && /\$(?:value|labels)\b/.test(text));
}

function checkEntry(entry: Entry, rule: Rule, isLabel: boolean): Finding[] {
  const source = entry.template.value;
  const checkReads = (references: References): Finding[] => [
    ...checkLabels(references, rule, source),
    ...(isLabel ? checkValueInLabel(references) : checkRawValue(references, rule)),
    ...checkValueOfGate(references, rule),
  ];
  // Most templates have no fault, which their cached actions show without parsing the whole text.
  const actions = referencesOfValidActions(source);
  if (actions?.every((references) => checkReads(references).length === 0)) return [];

  const template = parseTemplate(source);
  const errors = templateErrorsIn(rule, entry);
  const { isFinal } = entry;
  if (template instanceof SourceError || errors.length > 0) {
    // Prometheus does not parse a group's label templates on loading, so those errors are not
    // fatal.
    const severity = isLabel && !rule.ownLabels.includes(entry) ? "bug" : "fatal";
    return errors.map((error) => (isFinal ? { ...error, severity } : asWarning(error)));
  }
  const references = referencesOf(template);
  const failures = [...checkQueries(references, rule), ...checkFields(references, rule)];
  const canRun =
    !rule.isVictoriaMetrics ||
    (references.unknownFields.length === 0 && runsAlikeInVmalert(template, source));
  const needsTrial = failures.length === 0 && canRun && isForServer(entry);
  const isStray = !isFinal && rule.isStrict && hasForeignMark(source);
  return [
    ...checkReads(references),
    ...(isFinal ? failures : []),
    ...(isStray ? failures.map(asWarning) : []),
    ...(needsTrial ? checkByRunning(template, source) : []),
  ].map((found) => ({ ...found, at: sourceSpan(entry.template, found.at) }));
}

/** Returns the entries that are templates, except Helm's `{{ .Values.a }}` in a `templates` folder. */
function templatesAmong(entries: readonly Entry[], { path }: Rule): Entry[] {
  const isRendered = isInTemplatesFolder(path);
  return entries.filter(
    ({ template: { value: text } }) => text.includes("{{") && !(isRendered && hasForeignMark(text)),
  );
}

/** Lowers repeated warnings about one removed label to `info`, so that a rule warns about it once. */
function warnOnce(problems: readonly Finding[]): Finding[] {
  const reported = new Set<string>();
  return problems.map((found) => {
    const isRepeat = found.code === "always-empty-label" && reported.has(found.message);
    if (found.severity === "warning") reported.add(found.message);
    return isRepeat ? { ...found, severity: "info" } : found;
  });
}

export const alertsTemplate = {
  name: "alerts/template",
  description: "Finds a label or annotation whose template fails, or prints the wrong thing.",
  reason:
    "Most such faults show only when the alert fires, in the message that someone is woken by.",
  reports: {
    fatal: [
      "A template that does not parse, or that uses an unknown function or variable.",
      "`$labels` or `$value` that a chart's template does not escape, so that `helm template` fails.",
    ],
    bug: [
      "A template that fails when it runs, as do `lt $value 21`, `$value humanize`, an undefined template, a field that alerts lack and an invalid `query`.",
    ],
    warning: [
      'A `printf` verb that does not fit its argument, as in `printf "%d" $value`.',
      "A label that the query has removed, or that only the rule itself sets.",
      "`$value` in a label, where each new value makes a new alert.",
    ],
    info: [
      "A label that one side of `or` lacks.",
      "Each further use of a removed label in one rule.",
      "A removed label that stands in parentheses, in an alert that has only one series.",
      "A rate without `humanize`.",
      "`$value` where it is the value of `hour()` or the like, which stands on the left of `and`.",
    ],
  },
  notes:
    "Lint runs every branch of a template on made-up alerts, and reports the errors that no other data would avoid. A label under `if`, `with` or `or` may be missing. The escapes of Helm, Jinja and Terraform are checked as they will render. In Helm values and Ansible variables a template may be for another tool, so there an invalid one is a `warning`. A VictoriaMetrics group may also use vmalert's variables, fields and functions. In a manifest, and in a file that has a `${NAME}`, `$$` is read as Flux's escape for `$`, and a template with a `${NAME}` in an action is not checked.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: min(kiln_celsius) < 200
        annotations:
          summary: "{{ $labels.site }} is cold"`,
    right: `
      - alert: KilnCold
        expr: min by (site) (kiln_celsius) < 200
        annotations:
          summary: "{{ $labels.site }} is cold"`,
  },
  judgesRenderedEntries: true,
  rule(rule) {
    const check = (entries: readonly Entry[], isLabel: boolean): Finding[] =>
      templatesAmong(entries, rule).flatMap((entry) => checkEntry(entry, rule, isLabel));
    if (rule.kind !== "alert") return [];
    return warnOnce([...check(rule.labels, true), ...check(rule.annotations, false)]);
  },
} satisfies BuiltInCheck;
