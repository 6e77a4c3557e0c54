import { quote } from "../../text/words.js";
import type { Check } from "../../lint/check.js";
import type { LiveCheck } from "../../lint/live/live-check.js";
import type { Policy } from "../../lint/setup.js";
import { NEEDS_LOGQL, type NotRun } from "../../lint/not-run.js";
import {
  choice,
  listOrEmpty,
  name,
  optional,
  raw,
  refuse,
  required,
  table,
  text,
  type Parser,
  type Text,
} from "../settings.js";
import { readLivePolicy, serverBlock, type ServerOptions } from "./server.js";
import {
  checkComments,
  needsLogQL,
  ValidationChecks,
  type ConfiguredValidation,
  type IgnoreWords,
  type ValidationRule,
} from "./to-checks.js";
import { SCOPES } from "./validation.js";
import { TYPES, VALIDATIONS } from "./validations.js";
import { parseYamlSettings } from "./yaml.js";

export const defaultIgnoreWords = (): IgnoreWords => ({
  comment: "ignore_validations",
  annotation: "disabled_validation_rules",
});

export interface PromruvalOptions extends ServerOptions {
  readonly words: IgnoreWords;
  /** Calls `read` with the text of a `paramsFromFile` file, and reports errors in that file. */
  readonly include: <T>(path: Text, read: (source: string) => T) => T;
  readonly runsRule: (name: string) => boolean;
}

const validationFields = table("key", {
  type: required((setting) => ({ at: setting, type: choice("validation", TYPES)(setting) })),
  additionalDetails: optional(text),
  params: optional(raw),
  paramsFromFile: optional(name),
});

const validation =
  (include: PromruvalOptions["include"]): Parser<ConfiguredValidation> =>
  (setting) => {
    const { type: named, additionalDetails, params, paramsFromFile } = validationFields(setting);
    const { type, at } = named;
    const { scope, read } = VALIDATIONS.get(type) ?? refuse(at, "unknown validation");
    if (params && paramsFromFile)
      refuse(paramsFromFile, 'set "params" or "paramsFromFile", not both');
    const built = paramsFromFile
      ? include(paramsFromFile, (source) => read(parseYamlSettings(source)))
      : read(params ?? { kind: "null", start: at.start, end: at.end });
    return { ...built, type, scope, at, details: additionalDetails };
  };

/** Reads a promruval configuration. Throws a `SourceError` if promruval would refuse it. */
export function readPromruvalPolicy(source: string, options: PromruvalOptions): Policy {
  const { include, runsRule, words } = options;
  const validations = listOrEmpty(validation(include));
  const validationRule = table("key", {
    name: optional(text),
    scope: required(choice("scope", SCOPES)),
    onlyIf: validations,
    validations,
  });
  const config = table("key", {
    validationRules: listOrEmpty(validationRule),
    customExcludeAnnotation: optional(name),
    customDisableComment: optional(name),
    prometheus: optional(serverBlock),
  })(parseYamlSettings(source));
  words.comment = config.customDisableComment?.text ?? words.comment;
  words.annotation = config.customExcludeAnnotation?.text ?? words.annotation;
  config.validationRules.forEach(checkScopes);

  const rules = config.validationRules.filter((rule) => runsRule(rule.name?.text ?? ""));
  const { isOnline } = options.access;
  const checks: Check[] = [];
  const liveChecks: LiveCheck[] = [];
  for (const rule of rules.filter((each) => !untestableCondition(each, isOnline))) {
    const hasLiveCondition = rule.onlyIf.some((each) => runsLive(each, rule, isOnline));
    for (const each of rule.validations) {
      const made = new ValidationChecks(rule, each, words);
      if (!hasLiveCondition) checks.push(made.toCheck());
      if (hasLiveCondition || (isOnline && each.readLive))
        liveChecks.push(made.toLiveCheck(hasLiveCondition));
    }
  }
  return {
    checks: [...checks, checkComments(words)],
    notRun: rules.flatMap((rule) => notRunIn(rule, isOnline)),
    live: isOnline ? readLivePolicy(liveChecks, config.prometheus, options) : undefined,
    checkNames: [...VALIDATIONS.keys(), "comment"].map((type) => `promruval/${type}`),
    ruleNames: config.validationRules.flatMap((rule) => rule.name?.text ?? []),
  };
}

function checkScopes({ scope, validations }: ValidationRule): void {
  const misplaced = validations.find(
    (each) => each.scope !== scope && (each.scope !== "All rules" || scope === "Group"),
  );
  if (!misplaced) return;
  const { at, type, scope: needed } = misplaced;
  refuse(at, `${type} needs the scope ${quote(needed)}; move it to such a rule`);
}

/** Whether a validation will use the network. It never does in a rule with the scope "Group". */
const runsLive = (each: ConfiguredValidation, owner: ValidationRule, isOnline: boolean): boolean =>
  isOnline && each.readLive !== undefined && owner.scope !== "Group";

/** Finds an `onlyIf` condition that this run cannot test, because it needs a server. */
const untestableCondition = (
  owner: ValidationRule,
  isOnline: boolean,
): ConfiguredValidation | undefined =>
  owner.onlyIf.find((each) => !each.rule && !each.group && !runsLive(each, owner, isOnline));

function notRunIn(rule: ValidationRule, isOnline: boolean): NotRun[] {
  const what = `the rule ${quote(rule.name?.text ?? "")}, for its onlyIf`;
  const why = untestableCondition(rule, isOnline)?.notRun?.why;
  if (why) return [{ what, why }];
  const conditions = rule.onlyIf.filter((each) => !needsLogQL(each));
  const own = [...conditions, ...rule.validations]
    .filter((each) => !runsLive(each, rule, isOnline))
    .flatMap(({ type, notRun }) => (notRun ? { ...notRun, what: type + notRun.what } : []));
  return rule.onlyIf.some(needsLogQL) ? [{ what, why: NEEDS_LOGQL }, ...own] : own;
}
