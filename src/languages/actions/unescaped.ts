import { attempt, SourceError } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { unknownNames, VMALERT_VOCABULARY } from "../go-template/names.js";
import { parseTemplate } from "../go-template/parse.js";
import { operandsIn } from "../go-template/tree.js";
import { lexActions } from "./lex.js";
import { codeWithoutStrings } from "./tree.js";

const ALERT_VARIABLES = Object.keys(VMALERT_VOCABULARY.variables);

/** Finds the variables of an alert, such as `$labels`, that a Go template uses without declaring them. */
export function unescapedVariables(text: string): Span[] {
  const actions = attempt(() => lexActions(text, "go"));
  if (actions instanceof SourceError) return [];
  const variables = actions.flatMap((action) => codeWithoutStrings(action).match(/\$\w+/g) ?? []);
  if (!variables.some((name) => ALERT_VARIABLES.includes(name))) return [];
  const template = parseTemplate(text);
  if (template instanceof SourceError) return [];
  // Helm has many functions, so every function that the template calls counts as known.
  const calls = operandsIn(template).filter(({ kind }) => kind === "function");
  const functions = [...new Set(calls.map(({ word }) => word.text))];
  return unknownNames(template, { functions, variables: {} })
    .map(({ at }) => at)
    .filter(({ start, end }) => ALERT_VARIABLES.includes(text.slice(start, end)));
}
