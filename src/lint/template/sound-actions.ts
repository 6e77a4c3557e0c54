import { ALERT_VOCABULARY, unknownNames } from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import { SourceError } from "../../text/diagnostic.js";
import { RecentResults } from "../../text/recent-results.js";
import { referencesOf, type References } from "../../analysis/template-references.js";
import { READS_HISTOGRAM, runsWithoutFault } from "./trial.js";

// Templates differ in their text, but share a few actions such as `{{ $value | humanize }}`. So each
// action is tried once, as a template of its own. A part of a block fails that, and so does an
// action that is cut short at braces in a string.

const ACTION = /\{\{.*?(?:\}\}|$)/gs;

const tried = new RecentResults<References | false>(100_000);

function tryAlone(action: string): References | false {
  // An action that sets a variable changes what the next ones mean.
  if (action.includes("=")) return false;
  const template = parseTemplate(action);
  if (template instanceof SourceError || unknownNames(template, ALERT_VOCABULARY).length > 0)
    return false;
  const references = referencesOf(template);
  const { queries, unknownFields } = references;
  const isSound = queries.length + unknownFields.length === 0 && runsWithoutFault(template, action);
  return isSound && references;
}

/** What each action reads, if every one of them works alone. Positions count in the action. */
export function referencesOfSoundActions(source: string): References[] | undefined {
  if (READS_HISTOGRAM.test(source)) return undefined;
  const actions = (source.match(ACTION) ?? []).map((text) => tried.get(text, () => tryAlone(text)));
  return actions.every((each) => each !== false) ? actions : undefined;
}
