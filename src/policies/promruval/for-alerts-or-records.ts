import type { Rule } from "../../rules/model.js";
import { templateErrors } from "../../rules/validate/templates.js";
import { NEEDS_NETWORK } from "../../lint/not-run.js";
import { EVERYTHING, exactly, not, oneOf, regexp, type Pattern } from "../pattern.js";
import * as entries from "../requirements/entries.js";
import { hasDuration, nameMatches } from "../requirements/fields.js";
import { all, type Requirement } from "../requirements/requirement.js";
import { duration, flag, required, withDefault } from "../settings.js";
import {
  allowedValue,
  hasAllowedValue,
  key,
  limit,
  names,
  patternOf,
  regexpOrEmpty,
  requiredRegexp,
} from "./parameters.js";
import { noParams, define, onRule } from "./validation.js";

/** Tests the name of a rule. A rule of another `kind` gets here by `onlyIf`, and is named "". */
const namedAs =
  (kind: Rule["kind"], pattern: Pattern): Requirement =>
  (rule) =>
    nameMatches(pattern)(rule.kind === kind ? rule : { ...rule, name: "" });

export const ALERT = {
  hasAnnotations: onRule({ annotations: names }, (p) =>
    all(...p.annotations.map((each) => entries.present("annotation", exactly(each)))),
  ),
  doesNotHaveAnnotations: onRule({ annotations: names }, (p) =>
    entries.absent("annotation", oneOf(p.annotations)),
  ),
  hasAnyOfAnnotations: onRule({ annotations: names }, (p) =>
    entries.present("annotation", oneOf(p.annotations)),
  ),
  annotationMatchesRegexp: onRule({ annotation: key, ...regexpOrEmpty }, (p) =>
    entries.valueMatches("annotation", p.annotation, patternOf(p)),
  ),
  annotationHasAllowedValue: onRule({ annotation: key, ...allowedValue }, (p) =>
    hasAllowedValue("annotation", p.annotation, p),
  ),
  annotationIsValidURL: define({ annotation: key, resolveUrl: flag, asTemplate: flag }, (p) => ({
    rule: entries.holdsUrl(p.annotation, p.asTemplate),
    notRun: p.resolveUrl ? { what: "'s resolveUrl", why: NEEDS_NETWORK } : undefined,
    readLive: p.resolveUrl
      ? () => ({ withLinks: entries.resolvesUrl(p.annotation, p.asTemplate) })
      : undefined,
  })),
  annotationIsValidPromQL: onRule({ annotation: key }, (p) => entries.holdsQuery(p.annotation)),
  validateAnnotationTemplates: noParams(
    entries.eachEntry("annotation", EVERYTHING, templateErrors),
  ),
  validateLabelTemplates: noParams(entries.eachEntry("label", EVERYTHING, templateErrors)),
  forIsNotLongerThan: onRule(limit, (p) => hasDuration("for", { max: p.limit })),
  keepFiringForIsNotLongerThan: onRule(
    { limit: withDefault(duration, { seconds: 0, shown: "0s" }) },
    (p) => hasDuration("keep_firing_for", { max: p.limit }),
  ),
  alertNameMatchesRegexp: onRule(requiredRegexp, (p) => namedAs("alert", patternOf(p))),
};

export const RECORDING_RULE = {
  recordedMetricNameMatchesRegexp: onRule(requiredRegexp, (p) => namedAs("record", patternOf(p))),
  recordedMetricNameDoesNotMatchRegexp: onRule({ regexp: required(regexp) }, (p) =>
    namedAs("record", not(p.regexp)),
  ),
};
