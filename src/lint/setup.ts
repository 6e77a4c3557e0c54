import { EDITIONS } from "../editions.js";
import { dialectChoiceOf } from "../rules/dialects.js";
import type { Rule } from "../rules/model.js";
import type { ReadOptions } from "../rules/read-file.js";
import type { Clock } from "../text/clock.js";
import type { Finding, Severity } from "../text/diagnostic.js";
import { DEFAULT_SETTINGS, type Check, type Settings } from "./check.js";
import { BUILT_IN_CHECKS, CHECK_NAMES } from "./checks/index.js";
import { ruleDependency } from "./checks/rule-dependency.js";
import { isChosen, severityOf, type Choices } from "./choices.js";
import type { LivePolicy } from "./live/live-check.js";
import { NEEDS_LOGQL, type NotRun } from "./not-run.js";

/** A policy holds the checks and settings that were read from a pint or promruval configuration. */
export interface Policy {
  readonly checks: readonly Check[];
  readonly settings?: Partial<Settings>;
  /** Returns whether a built-in check may run on the rule. `rule` is undefined for a group or a file. */
  readonly allows?: (name: string, rule: Rule | undefined) => boolean;
  /** For a file that the policy keeps from lint, this returns a phrase that names the setting. */
  readonly whyLeftOut?: (path: string) => string | undefined;
  readonly notRun: readonly NotRun[];
  readonly live?: LivePolicy | undefined;
  /** These are the names of the configuration's rules, for `--enable-rule` and `--disable-rule`. */
  readonly ruleNames?: readonly string[];
  /** These are further check names that the configuration makes valid, beyond `CHECK_NAMES`. */
  readonly checkNames?: readonly string[];
}

/** A setup combines the policies and the user's choices into the checks and settings for one file. */
export interface Setup {
  readonly reading: ReadOptions;
  /** This is true when the file is among a chart's templates, so that Helm renders it. */
  readonly isHelmTemplate: boolean;
  readonly notRun: readonly NotRun[];
  readonly checks: readonly Check[];
  readonly settings: Settings;
  readonly allows: (check: Check, rule: Rule | undefined) => boolean;
  /** Returns the severity to report a finding with, or undefined if the finding is hidden. */
  readonly severityOf: (check: string, found: Finding) => Severity | undefined;
  readonly messageOf: (found: Finding) => string;
  readonly whyLeftOut: (path: string) => string | undefined;
}

const BUILT_IN = new Set<Check>(BUILT_IN_CHECKS);

export const isBuiltIn = (check: Check): boolean => BUILT_IN.has(check);

export const checkNamesWith = (policies: readonly Policy[]): string[] => [
  ...CHECK_NAMES,
  ...policies.flatMap(({ checkNames = [] }) => checkNames),
];

export function setUp(policies: readonly Policy[], choices: Choices, clock: Clock): Setup {
  const { comparesWithBase = false } = choices;
  // `--changed` turns `rule/dependency` on even in edition 1, whose release lacked that flag.
  const isOnInEdition = (check: Check): boolean =>
    !EDITIONS[choices.edition].checksOff.includes(check.name) ||
    (comparesWithBase && check === ruleDependency);
  const isOnByDefault = (check: Check, rule: Rule | undefined): boolean =>
    isOnInEdition(check) &&
    (!(check.followsPolicy ?? isBuiltIn(check)) ||
      policies.every(({ allows }) => allows?.(check.name, rule) ?? true));
  const chosen = new Map<Check, boolean | undefined>();
  const choiceFor = (check: Check): boolean | undefined => {
    if (!chosen.has(check)) chosen.set(check, isChosen(check.name, choices));
    return chosen.get(check);
  };
  // Edition 1 leaves LogQL alone unless a dialect is set, so that an upgrade fails nobody's lint.
  const readsLogQL = dialectChoiceOf(choices) !== "undetected";
  const policyChecks = policies
    .flatMap(({ checks }) => checks)
    .filter(({ needsLogQL }) => readsLogQL || !needsLogQL);
  return {
    notRun: policies
      .flatMap(({ notRun }) => notRun)
      .filter(({ why }) => !readsLogQL || why !== NEEDS_LOGQL),
    reading: { edition: choices.edition, dialect: choices.dialect },
    isHelmTemplate: choices.isHelmTemplate ?? false,
    checks: [...BUILT_IN_CHECKS, ...policyChecks],
    settings: policies.reduce<Settings>((all, { settings }) => ({ ...all, ...settings }), {
      ...DEFAULT_SETTINGS,
      clock,
      checkNames: checkNamesWith(policies),
      warnsOfOtherGroups: comparesWithBase || isChosen(ruleDependency.name, choices) === true,
    }),
    allows: (check, rule) =>
      !(rule && check.notFor?.includes(rule.dialect)) &&
      (choiceFor(check) ?? isOnByDefault(check, rule)),
    severityOf: (check, found) => severityOf(check, found, choices),
    messageOf: ({ message, firstMessage = message }) =>
      EDITIONS[choices.edition].keepsFirstMessages ? firstMessage : message,
    whyLeftOut: (path) => policies.map(({ whyLeftOut }) => whyLeftOut?.(path)).find(Boolean),
  };
}
