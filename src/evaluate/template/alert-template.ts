import { ALERT_VOCABULARY } from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import type { Template } from "../../languages/go-template/tree.js";
import { isValidUtf8, quoteString } from "../../languages/promql/literals.js";
import { SourceError } from "../../text/diagnostic.js";
import { once } from "../../text/once.js";
import { bytesOf, textOfBytes } from "./bytes.js";
import { ExecutionError } from "./errors.js";
import { execute } from "./execute.js";
import type { Environment } from "./frame.js";
import { builtins } from "./functions/builtins.js";
import { prometheusFunctions, type Server } from "./functions/prometheus.js";
import { valueOfSample, type TemplateSample } from "./functions/samples.js";
import { Budget, TemplateLimitError } from "./limits.js";
import { ANY, functionIn, stringMap, type StructValue, type Value } from "./values.js";

export type { TemplateHistogram, TemplateSample } from "./functions/samples.js";

/** This context holds the data that templates can read about one alert at one evaluation. */
export interface AlertContext extends Server {
  readonly name: string;
  /** The sample is a result of the alert's query, before the rule's own labels are added. */
  readonly sample: TemplateSample;
  readonly externalLabels: ReadonlyMap<string, string>;
  readonly externalUrl: string;
  /** The target is the major version of Prometheus to imitate. */
  readonly target: 2 | 3;
}

function dataOf(alert: AlertContext): StructValue {
  const valueType = alert.target === 3 ? ANY : "float64";
  return {
    kind: "struct",
    type: `struct { Labels map[string]string; ExternalLabels map[string]string; ExternalURL string; Value ${valueType} }`,
    fields: new Map<string, Value>([
      ["Labels", stringMap(alert.sample.labels)],
      ["ExternalLabels", stringMap(alert.externalLabels)],
      ["ExternalURL", alert.externalUrl],
      ["Value", valueOfSample(alert.sample)],
    ]),
    untypedFields: alert.target === 3 ? ["Value"] : [],
  };
}

/** Each entry pairs a predefined variable with its field of the data: `$labels` is `.Labels`. */
const VARIABLES = Object.entries(ALERT_VOCABULARY.variables);

/** Returns the template's output, or throws an `ExecutionError` or a `TemplateLimitError`. */
export function runAlertTemplate(
  template: Template,
  alert: AlertContext,
  options: Pick<Environment, "takesEveryBranch" | "onOutput"> = {},
): string {
  const { target } = alert;
  const budget = new Budget();
  const data = dataOf(alert);
  // The function tables are built lazily, since building them takes longer than most templates.
  const ofGo = once(() => builtins(target));
  const ofPrometheus = once(() => prometheusFunctions(alert, target, budget));
  const findFunction: Environment["findFunction"] = (name) =>
    functionIn(ofPrometheus(), name) ?? functionIn(ofGo(), name);
  const variables = new Map(VARIABLES.map(([name, field]) => [name, data.fields.get(field)]));
  const text = execute(template, data, { findFunction, target, budget, variables, ...options });
  // The output is decoded again, since bytes that `slice` split may now form a whole character.
  return isValidUtf8(text) ? text : textOfBytes(bytesOf(text));
}

/** Prometheus puts these declarations before each template, so they shift an error's column. */
const PREAMBLE = VARIABLES.map(([name, field]) => `{{${name} := .${field}}}`).join("");

function errorText(error: ExecutionError, source: string, alertName: string): string {
  const main = `__alert_${alertName}`;
  const lines = (PREAMBLE + source.slice(0, error.place.offset)).split("\n");
  const position = `${main}:${lines.length}:${bytesOf(lines.at(-1) ?? "").length}`;
  const context = `executing ${quoteString(error.template ?? main)} at <${error.place.text}>`;
  return `error executing template ${main}: template: ${position}: ${context}: ${error.message}`;
}

/**
 * Expands a label or annotation as Prometheus does, which gives an error message as the text if the
 * template fails. Throws a `TemplateLimitError` if rulefmt cannot compute the result.
 */
export function expandAlertTemplate(source: string, alert: AlertContext): string {
  if (!source.includes("{{")) return source;
  const template = parseTemplate(source);
  // Prometheus refuses to load a rule with a malformed template, so there is no text to imitate.
  if (template instanceof SourceError)
    throw new TemplateLimitError(`the template cannot be read: ${template.message}`);
  try {
    return runAlertTemplate(template, alert);
  } catch (error) {
    if (!(error instanceof ExecutionError)) throw error;
    return `<error expanding template: ${errorText(error, source, alert.name)}>`;
  }
}
