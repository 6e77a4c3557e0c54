import { SourceError } from "../../text/diagnostic.js";
import { inside, type Violation } from "../check.js";
import type { Entry } from "../model/rule.js";
import { ALERT_VOCABULARY, unknownNames } from "./names.js";
import { parseTemplate } from "./parse.js";

/** Why Prometheus would refuse a label or an annotation of an alert. */
export function templateErrors({ value }: Entry): Violation[] {
  const template = parseTemplate(value.value);
  const errors =
    template instanceof SourceError
      ? [{ at: template.span, message: template.message }]
      : unknownNames(template, ALERT_VOCABULARY);
  return errors.map(({ at, message }) => ({
    at: inside(value, at),
    message: `invalid template: ${message}`,
  }));
}
