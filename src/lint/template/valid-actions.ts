import { ALERT_VOCABULARY, unknownNames } from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import { SourceError } from "../../text/diagnostic.js";
import { RecentResults } from "../../text/recent-results.js";
import { referencesOf, type References } from "../../analysis/template-references.js";
import { READS_HISTOGRAM, runsWithoutFault } from "./trial.js";

// Most templates share a few actions, such as `{{ $value | humanize }}`, so each action is run once
// as a template of its own, and the result is cached. A part of a block, such as `{{ if … }}`,
// fails alone, as does an action with `}}` in a string. The caller then checks the whole template.

const ACTION = /\{\{.*?(?:\}\}|$)/gs;

const tried = new RecentResults<References | false>(100_000);

function tryAlone(action: string): References | false {
  // An action that assigns a variable affects later actions, so it cannot be judged alone.
  if (action.includes("=")) return false;
  const template = parseTemplate(action);
  if (template instanceof SourceError || unknownNames(template, ALERT_VOCABULARY).length > 0)
    return false;
  const references = referencesOf(template);
  const { queries, unknownFields } = references;
  const isValid = queries.length + unknownFields.length === 0 && runsWithoutFault(template, action);
  return isValid && references;
}

/** Returns what each action reads, or undefined if one fails alone. Spans count in the action. */
export function referencesOfValidActions(source: string): References[] | undefined {
  if (READS_HISTOGRAM.test(source)) return undefined;
  const actions = (source.match(ACTION) ?? []).map((text) => tried.get(text, () => tryAlone(text)));
  return actions.every((each) => each !== false) ? actions : undefined;
}
