import { parseTemplate } from "../../languages/go-template/parse.js";
import { operandsIn, type Operand } from "../../languages/go-template/tree.js";
import type { Entry } from "../../rules/model.js";
import { SourceError, type Finding } from "../../text/diagnostic.js";
import { sourceSpan } from "../../text/located-text.js";
import { quote } from "../../text/words.js";
import type { RuleText } from "./model.js";

// This file finds out which data and functions the templates of an alert use.

const FUNCTIONS_SINCE_PROMETHEUS_2 = ["now", "toDuration", "urlQueryEscape"];
const STABLE_FIELDS = [".Labels", ".ExternalLabels", ".ExternalURL"];

function operandsOf(source: string): Operand[] {
  const template = source.includes("{{") ? parseTemplate(source) : [];
  return template instanceof SourceError ? [] : operandsIn(template);
}

const calls = ({ kind, word }: Operand, name: string): boolean =>
  kind === "function" && word.text === name;

/** Returns whether an operand can differ between evaluations. `.` and `$` include the alert's value. */
function mayChangeWithTime(operand: Operand): boolean {
  const { kind, word, fields } = operand;
  if (kind === "dot" || word.text === "$") return !STABLE_FIELDS.includes(fields[0]?.text ?? "");
  return word.text === "$value" || calls(operand, "now");
}

export function dependencyOf(source: string): RuleText["dependsOn"] {
  if (!source.includes("{{")) return "nothing";
  const operands = operandsOf(source);
  if (operands.some((operand) => calls(operand, "query"))) return "storage";
  return operands.some(mayChangeWithTime) ? "time" : "labels";
}

export const newerFunctionsIn = ({ value }: Entry): Finding[] =>
  operandsOf(value.value)
    .filter((operand) => FUNCTIONS_SINCE_PROMETHEUS_2.some((name) => calls(operand, name)))
    .map(({ word }) => ({
      at: sourceSpan(value, word),
      message: `Prometheus 2.42 does not know the function ${quote(word.text)}`,
    }));
