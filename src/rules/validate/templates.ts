import {
  ALERT_VOCABULARY,
  unknownNames,
  VMALERT_VOCABULARY,
  type Vocabulary,
} from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import { SourceError, type Finding } from "../../text/diagnostic.js";
import { sourceSpan } from "../../text/located-text.js";
import { VICTORIAMETRICS_ADVICE } from "../dialects.js";
import type { Entry, Rule } from "../model.js";

/** Returns the errors for which Prometheus would refuse the template in an alert's label or annotation. */
export const templateErrors = (entry: Entry): Finding[] => errorsUnder(ALERT_VOCABULARY, entry);

/** Returns the template errors for the rule's own server, with a hint if only vmalert would accept it. */
export function templateErrorsIn({ isVictoriaMetrics, expression }: Rule, entry: Entry): Finding[] {
  if (isVictoriaMetrics) return errorsUnder(VMALERT_VOCABULARY, entry);
  const [first, ...others] = templateErrors(entry);
  if (!first) return [];
  const suitsVmalert =
    expression?.isDialectAssumed && errorsUnder(VMALERT_VOCABULARY, entry).length === 0;
  const hint = suitsVmalert ? `; vmalert has it, so ${VICTORIAMETRICS_ADVICE}` : "";
  return [{ ...first, message: first.message + hint }, ...others];
}

function errorsUnder(vocabulary: Vocabulary, { template: text }: Entry): Finding[] {
  const template = parseTemplate(text.value);
  const errors = template instanceof SourceError ? [template] : unknownNames(template, vocabulary);
  return errors.map(({ at, message }) => ({
    at: sourceSpan(text, at),
    message: `invalid template: ${message}`,
  }));
}
